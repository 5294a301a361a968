#!/usr/bin/python3
"""A Bayer ISP in a few lines of NumPy, and what the bench finds wrong with it."""
from typing import Any

import ccdtg
import numpy as np
from scipy.ndimage import convolve

TENT = np.outer([1, 2, 1], [1, 2, 1]).astype(np.float32)


def isp(raw: Any, facts: ccdtg.Facts) -> Any:
    """It returns floats, which the bench takes as linear light."""
    cell = [["RGB".index(name) for name in row.split()] for row in facts["cfa"].split("/")]
    channels = np.tile(cell, (raw.shape[0] // 2, raw.shape[1] // 2))
    gains = np.float32(facts["white-balance"]) / facts["nominal-white"]
    mosaic = (raw - np.float32(facts["black-level"])) * gains[channels]
    masks = [np.float32(channels == channel) for channel in range(3)]
    planes = [convolve(mosaic * mask, TENT) / convolve(mask, TENT) for mask in masks]
    return np.dstack(planes) @ np.float32(facts["color-matrix"]).reshape(3, 4)[:, :3].T


results = ccdtg.bench(isp, sensor="icx252aq", area="picture", cases="chart-d65,edge")
for case, key in ("chart-d65", "delta-e-mean"), ("edge", "mtf50"):
    own, reference = (results["cases"][case][whose][key] for whose in ("figures", "reference"))
    print(f"{key}: {own:.2f}, and the reference ISP's {reference:.2f}")
