"""Prints scikit-image's PSNR, SSIM and mean CIEDE2000 of two pictures, less a border.

A fourth argument says that their samples are linear light.
"""
import sys

import numpy as np
from PIL import Image
from skimage import color, metrics

border = int(sys.argv[3])
inner = slice(border, -border)
a, b = (np.asarray(Image.open(path))[inner, inner] / 255 for path in sys.argv[1:3])
luma = [0.299, 0.587, 0.114]
print(metrics.peak_signal_noise_ratio(a, b, data_range=1))
print(
    metrics.structural_similarity(
        a @ luma, b @ luma, data_range=1, gaussian_weights=True, use_sample_covariance=False
    )
)
if len(sys.argv) > 4:
    labs = [color.xyz2lab(linear @ color.colorconv.xyz_from_rgb.T) for linear in (a, b)]
else:
    labs = [color.rgb2lab(a), color.rgb2lab(b)]
print(color.deltaE_ciede2000(*labs).mean())
