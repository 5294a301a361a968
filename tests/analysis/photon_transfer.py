"""Prints the codes per electron and the read noise of an EMVA 1288 data set.

It also asserts what the EMVA's reader demands of the descriptor.
"""
import pathlib
import sys

import numpy as np
from PIL import Image

folder = pathlib.Path(sys.argv[1])
series = []
for line in (folder / "EMVA1288descriptor.txt").read_text().splitlines():
    kind, *words = line.split()
    if kind == "n":
        bits, width, height = map(int, words)
    elif kind in "bd":
        assert len(words) == (2 if kind == "b" else 1)
        series.append((kind, float(words[0]), []))
    elif kind == "i":
        (name,) = words
        image = np.asarray(Image.open(folder / name), dtype=float)
        assert image.shape == (height, width) and image.max() < 2**bits
        series[-1][2].append(image)

pairs = {(kind, ns): images for kind, ns, images in series if len(images) == 2}
stacks = [(kind, ns) for kind, ns, images in series if len(images) > 2]
assert len(pairs) + len(stacks) == len(series) and len(pairs) >= 100
assert [kind for kind, _ in stacks] == ["b", "d"] and stacks[0][1] == stacks[1][1]


def moments(kind):
    images = [pairs[kind, ns] for ns in sorted({ns for _, ns in pairs})]
    return np.array([(np.mean(pair), np.var(pair[0] - pair[1]) / 2) for pair in images]).T


(mean, variance), (dark_mean, dark_variance) = moments("b"), moments("d")
saturation = np.argmax(variance)
assert 35 < saturation < 49
signal, noise = mean - dark_mean, variance - dark_variance
linear = signal < 0.7 * signal[saturation]
gain = np.sum(signal[linear] * noise[linear]) / np.sum(signal[linear] ** 2)
print(gain, np.sqrt(dark_variance[:5].mean() - 1 / 12) / gain)
