"""Does the tutorial's job wrongly on purpose: wrong_demosaic.py GOOD.png FAULT WRONG.

A bilinear demosaic keeps each photosite's own sample, so GOOD.png holds the RGGB mosaic too.
"""
import sys

import numpy as np
from PIL import Image

good = np.asarray(Image.open(sys.argv[1]))
cells = np.stack([good[::2, ::2, 0], good[::2, 1::2, 1], good[1::2, 1::2, 2]], axis=2)
faults = {
    "nearest": lambda: cells.repeat(2, axis=0).repeat(2, axis=1),
    "blurred": lambda: good / 2 + np.roll(good, 1, axis=0) / 4 + np.roll(good, -1, axis=0) / 4,
    "red-5-per-cent-low": lambda: good * [0.95, 1, 1],
}
Image.fromarray(faults[sys.argv[2]]().round().astype(np.uint8)).save(sys.argv[3], "PPM")
