"""The manual's ISP with one stage made wrong: broken_isp.py FAULT RAW FACTS OUT."""
import os
import sys

import numpy as np
from scipy import ndimage

sys.dont_write_bytecode = True
sys.path.insert(0, os.path.join(os.environ["SOURCE_ROOT"], "docs/examples"))
import simple_isp as isp  # noqa: E402

good = dict(vars(isp))


def after(stage, change):
    return stage, lambda *arguments: change(good[stage](*arguments))


def blur(picture, sigma):
    return ndimage.gaussian_filter(picture, (sigma, sigma, 0))


def nearest(mosaic, channels, facts):
    places = (np.argwhere(channels[:2, :2] == i)[0] for i in range(3))
    return np.stack([mosaic[y::2, x::2] for y, x in places], 2).repeat(2, 0).repeat(2, 1)


def lift_black(raw, facts):
    return good["subtract_black"](raw, facts) + 0.02 * facts["black-level"]


def swap_gains(samples, channels, facts):
    red, green, blue, _ = facts["white-balance"]
    return good["balance"](samples, channels, facts | {"white-balance": [blue, green, red, 0]})


def leave_unclipped(samples, channels, facts):
    clipped = np.minimum(samples, 0.5 * facts["nominal-white"])
    return clipped * np.float32(facts["white-balance"])[channels] / facts["nominal-white"]


FAULTS = {
    "none": after("encode", lambda picture: picture),
    "nearest": ("demosaic", nearest),
    "mosaic-phase": after("channel_map", lambda channels: np.roll(channels, 1, 1)),
    "black-level": ("subtract_black", lift_black),
    "swapped-gains": ("balance", swap_gains),
    "no-matrix": ("correct_colour", lambda planes, facts: planes),
    "gamma": ("encode", lambda linear: np.clip(linear, 0, 1) ** (1 / 1.8)),
    "sharpening": after("correct_colour", lambda rgb: 2.5 * rgb - 1.5 * blur(rgb, 1.5)),
    "denoising": after("correct_colour", lambda rgb: blur(rgb, 1)),
    "shift": after("correct_colour", lambda rgb: np.roll(rgb, 1, 1)),
    "swapped-fields": after("correct_colour", lambda rgb: rgb[np.arange(len(rgb)) ^ 1]),
    "tinted-highlights": ("balance", leave_unclipped),
    "exposure": after("correct_colour", lambda rgb: 0.9 * rgb),
}
setattr(isp, *FAULTS[sys.argv[1]])
isp.main()
