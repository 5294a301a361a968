"""Draws a camera's measurements with NumPy alone: draw_data_set.py FOLDER SUFFIX SHIFT KIND.

The camera has 0.25 codes for each electron, 9 electrons of read noise, a well of 12000, a PRNU of
1.5 %, a dark current of 400 a second, 3 hot pixels and 2 dead ones. KIND is emva or plain.
"""
import sys
from pathlib import Path

import numpy as np
from PIL import Image

folder, suffix, shift, kind = Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), sys.argv[4]
folder.mkdir()
random = np.random.default_rng(5)
gains = 1 + 0.015 * random.standard_normal((120, 160))
gains[[7, 90], [9, 33]] = 0
hot = np.zeros(gains.shape)
hot[[5, 50, 100], [5, 60, 150]] = 900
lines = ["v 3.0", "n 12 160 120"]


def add_point(seconds, is_lit, count):
    nanoseconds, photons = round(seconds * 1e9), seconds * 2e5
    lines.append(f"b {nanoseconds} {photons}" if is_lit else f"d {nanoseconds}")
    for _ in range(count):
        mean = is_lit * 0.5 * photons * gains + 400 * seconds + hot
        electrons = np.minimum(random.poisson(mean), 12000) + random.normal(0, 9, gains.shape)
        codes = np.rint(64 + 0.25 * electrons).astype(np.uint16) << shift
        name = f"{random.integers(1 << 30)}.{suffix}"
        if suffix == "pgm":
            (folder / name).write_bytes(b"P5 160 120 65535\n" + codes.astype(">u2").tobytes())
        else:
            Image.fromarray(codes).save(folder / name)
        lines.append(f"i {name}")


for exposure in np.linspace(0.002, 0.15, 20):
    add_point(exposure, True, 2)
    if kind == "emva":
        add_point(exposure, False, 2)
add_point(0.06, True, 8)
add_point(0.06 if kind == "emva" else 0, False, 8)
if kind == "emva":
    (folder / "EMVA1288descriptor.txt").write_text("\r\n".join(lines))
