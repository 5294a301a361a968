#!/usr/bin/python3
"""A whole ISP, for any of the camera's mosaics: simple_isp.py RAW.png FACTS.json OUT.png.

It is a start for your own, and is what the tutorial puts through ccdtg bench.
"""
import json
import sys
from typing import Any

import numpy as np
from PIL import Image
from scipy import ndimage

Array = Any
Facts = dict[str, Any]


def area(facts: Facts, name: str) -> tuple[slice, slice]:
    x, y, width, height = (facts[f"{name}-{part}"] for part in ("x", "y", "width", "height"))
    return slice(y, y + height), slice(x, x + width)


def subtract_black(raw: Array, facts: Facts) -> Array:
    """The covered columns show the level of black, if the frame has them."""
    covered = raw[area(facts, "ob-columns")]
    return raw - np.float32(covered.mean() if covered.size else facts["black-level"])


def channel_map(facts: Facts) -> Array:
    """For each sample, the index of its channel."""
    channels = facts["channels"].split()
    rows = facts["cfa"].split("/")
    cell: Array = np.uint8([list(map(channels.index, row.split())) for row in rows])
    repeats = facts["height"] // cell.shape[0] + 1, facts["width"] // cell.shape[1] + 1
    return np.tile(cell, repeats)[: facts["height"], : facts["width"]]


def balance(samples: Array, channels: Array, facts: Facts) -> Array:
    """All channels clip where the first one does, or lamps would be tinted."""
    gains = np.float32(facts["white-balance"]) / facts["nominal-white"]
    clip = 0.98 * (facts["white-level"] - facts["black-level"]) * gains[gains > 0].min()
    return np.minimum(samples * gains[channels], np.float32(clip))


def demosaic(mosaic: Array, channels: Array, facts: Facts) -> Array:
    """Each channel is smoothed from its own samples. Then all get the fine detail that this took
    from the sample at each place, since detail is much the same in every colour."""
    def tent(reach: int) -> Array:
        return np.float32(reach - abs(np.arange(1 - reach, reach)))

    def smooth(values: Array) -> Array:
        across = ndimage.convolve1d(values, tent(4), axis=1, mode="mirror")
        return ndimage.convolve1d(across, tent(4), axis=0, mode="mirror")

    masks = [np.float32(channels == i) for i in range(len(facts["channels"].split()))]
    planes = [smooth(mosaic * mask) / np.maximum(smooth(mask), 1) for mask in masks]
    detail = mosaic - sum(plane * mask for plane, mask in zip(planes, masks))
    return np.stack([plane + detail for plane in planes], axis=2)


def correct_colour(planes: Array, facts: Facts) -> Array:
    matrix = np.float32(facts["color-matrix"]).reshape(3, 4)[:, : planes.shape[2]]
    return planes @ matrix.T


def encode(linear: Array) -> Array:
    """With sRGB's curve."""
    linear = np.clip(linear, 0, 1)
    return np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def main() -> None:
    raw_path, facts_path, out_path = sys.argv[-3:]
    with open(facts_path, encoding="utf-8") as file:
        facts = json.load(file)
    samples = subtract_black(np.float32(Image.open(raw_path)), facts)
    channels = channel_map(facts)
    picture = area(facts, "picture")
    mosaic = balance(samples, channels, facts)
    planes = demosaic(mosaic[picture], channels[picture], facts)
    encoded = encode(correct_colour(planes, facts))
    Image.fromarray(np.uint8(255 * encoded + 0.5)).save(out_path, compress_level=1)


if __name__ == "__main__":
    main()
