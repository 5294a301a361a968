#!/usr/bin/python3
"""Learns a demosaic by least squares: learned_demosaic.py TRAINING_PHOTOS OTHER_PHOTOS."""
import sys
from typing import Any

import ccdtg
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import convolve

REACH = 2


def cells(picture: Any, reach: int) -> Any:
    """A row for each Bayer cell, with the samples that lie within reach of it."""
    inside = picture[REACH - reach:len(picture) - REACH + reach]
    inside = inside[:, REACH - reach:len(picture) - REACH + reach]
    side = 2 + 2 * reach
    windows = sliding_window_view(inside, (side, side, *inside.shape[2:]))[::2, ::2]
    return windows.reshape(len(windows) ** 2, -1)


def bilinear(raw: Any) -> Any:
    red_or_blue = np.outer([1, 2, 1], [1, 2, 1]) / 4
    green = np.array([[0, 1, 0], [1, 4, 1], [0, 1, 0]]) / 4
    channels = np.tile([[0, 1], [1, 2]], (len(raw) // 2,) * 2)
    return np.dstack([convolve(raw * (channels == i), green if i == 1 else red_or_blue)
                      for i in range(3)])


def pairs(folder: str) -> list[tuple[Any, Any]]:
    """From 0 for black to 1 for white. The truth has no shading, so the raw gets none either."""
    dataset = ccdtg.Dataset(folder, 40, patch=128, sensor="icx252aq", disable_effects="shading",
                            vary={"gain": (0, 3), "illuminant": ["d50", "d65"]})
    facts = dataset.sample(0).record["facts"]
    black, white = facts["black-level"], facts["nominal-white"]
    return [((raw - black) / white, (truth - black) / white) for raw, truth in dataset]


training, unseen = pairs(sys.argv[1]), pairs(sys.argv[2])
weights = np.linalg.lstsq(np.vstack([cells(raw, REACH) for raw, _ in training]),
                          np.vstack([cells(truth, 0) for _, truth in training]), rcond=None)[0]
errors = {"bilinear": [cells(bilinear(raw) - truth, 0) for raw, truth in unseen],
          "learned": [cells(raw, REACH) @ weights - cells(truth, 0) for raw, truth in unseen]}
for name, error in errors.items():
    print(f"{name} {-10 * np.log10(np.mean(np.square(error))):.1f} dB")
