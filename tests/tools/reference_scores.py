"""Prints scikit-image's PSNR, SSIM and mean CIEDE2000 of two pictures, less a border."""
import sys

import numpy as np
from PIL import Image
from skimage import color, metrics

border = int(sys.argv[3])
a, b = (np.asarray(Image.open(path))[border:-border, border:-border] / 255 for path in sys.argv[1:3])
luma = [0.299, 0.587, 0.114]
print(metrics.peak_signal_noise_ratio(a, b, data_range=1))
print(
    metrics.structural_similarity(
        a @ luma, b @ luma, data_range=1, gaussian_weights=True, use_sample_covariance=False
    )
)
print(color.deltaE_ciede2000(color.rgb2lab(a), color.rgb2lab(b)).mean())
