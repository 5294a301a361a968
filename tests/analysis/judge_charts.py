"""Makes pictures whose figures are known, and judges others: judge_charts.py JOB ARGUMENT..."""
import json
import sys

import numpy as np
from PIL import Image
from scipy import ndimage, special
from skimage import color, io


def save_linear(path, grey):
    Image.fromarray(np.uint16(np.clip(grey, 0, 1) * 65535 + 0.5)).save(path, "TIFF")


def edge(path, sigma, degrees, sharpening, noise):
    """A point-sampled Gaussian edge with an unsharp mask. Prints its MTF50, MTF at Nyquist and
    overshoot."""
    sigma, angle, sharpening = float(sigma), np.radians(float(degrees)), float(sharpening)

    def profile(distance):
        return ((1 + sharpening) * special.ndtr(distance / sigma)
                - sharpening * special.ndtr(distance / (3 * sigma)))

    def mtf(frequency):
        return ((1 + sharpening) * np.exp(-2 * (np.pi * sigma * frequency) ** 2)
                - sharpening * np.exp(-2 * (np.pi * 3 * sigma * frequency) ** 2))

    y, x = np.mgrid[-100:100, -100:100]
    grey = 0.2 + 0.5 * profile((x + 0.3) * np.cos(angle) + y * np.sin(angle))
    save_linear(path, grey + np.random.default_rng(1).normal(0, float(noise), grey.shape))
    frequencies = np.linspace(0, 1, 10001)
    print(frequencies[np.argmax(mtf(frequencies) < 0.5)], mtf(0.5),
          100 * (profile(np.linspace(0, 30, 3001)).max() - 1))


def patches(picture_path, truth_path):
    """Prints each patch's CIEDE2000 between two pictures, from the layout in scenes.md."""
    def means(path):
        linear = color.rgb2xyz(io.imread(path))
        height, width = linear.shape[:2]
        for row, column in np.ndindex(4, 6):
            y = round(height * (0.5 + (row - 1.5) / 5))
            x = round(width * (0.5 + (column - 2.5) * 0.15))
            reach = height // 20
            yield linear[y - reach:y + reach, x - reach:x + reach].mean((0, 1))

    labs = (color.xyz2lab(np.array(list(means(path)))) for path in (truth_path, picture_path))
    print(*color.deltaE_ciede2000(*labs))


def nearest(raw_path, facts_path, out_path):
    """Copies each sample of an RGGB mosaic over its cell, in the sensor's own colours."""
    facts = json.load(open(facts_path))
    raw = (np.float32(Image.open(raw_path)) - facts["black-level"]) / facts["nominal-white"]
    cells = np.stack([raw[::2, ::2], raw[::2, 1::2], raw[1::2, 1::2]], 2)
    linear = np.clip(cells * facts["white-balance"][:3], 0, 1).repeat(2, 0).repeat(2, 1)
    Image.fromarray(np.uint8(255 * linear + 0.5)).save(out_path, "PPM")


def leaves(path, sigma):
    """Noise with the ideal chart's spectrum, blurred. Prints the mean of that blur's MTF."""
    frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(512), np.fft.fftfreq(512)))
    white = np.fft.fft2(np.random.default_rng(1).normal(size=frequency.shape))
    texture = np.fft.ifft2(white / np.maximum(frequency, 1 / 64)).real
    blurred = np.fft.ifft2(ndimage.fourier_gaussian(np.fft.fft2(texture), float(sigma))).real
    save_linear(path, 0.4 + 0.05 * blurred / texture.std())
    print(100 * np.exp(-2 * (np.pi * float(sigma) * np.linspace(0, 0.5, 501)) ** 2).mean())


globals()[sys.argv[1]](*sys.argv[2:])
