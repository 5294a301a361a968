"""Develops each NAME.dng to NAME.png from its tags alone, by the DNG specification's colour model.

It prints the colour temperature that it finds for each. Its demosaic is a plain local mean.
"""
import sys

import numpy as np
import tifffile
from PIL import Image

BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
D50 = np.array([0.96422, 1, 0.82521])
D50_TO_SRGB = np.array(
    [[3.13386, -1.61687, -0.49061], [-0.97877, 1.91614, 0.03345], [0.07195, -0.22899, 1.40524]]
)
ILLUMINANT_KELVIN = {17: 2856, 21: 6504}
RATIONALS = (5, 10)


def read_tags(page):
    def numbers(tag):
        values = np.atleast_1d(list(tag.value) if isinstance(tag.value, bytes) else tag.value)
        return values[0::2] / values[1::2] if tag.dtype in RATIONALS else values

    return {tag.name: numbers(tag) for tag in page.tags}


def kelvin_of(xyz):
    """McCamy's approximation."""
    x, y, _ = xyz / xyz.sum()
    return np.polyval([449, 3525, 6823.3, 5520.33], (x - 0.3320) / (0.1858 - y))


def interpolated(tags, name, kelvin):
    first, second = (1 / ILLUMINANT_KELVIN[tags[f"CalibrationIlluminant{i}"][0]] for i in "12")
    share = np.clip((1 / kelvin - second) / (first - second), 0, 1)
    return share * tags[name + "1"] + (1 - share) * tags[name + "2"]


def camera_to_d50(tags):
    # A calibration counts only if its signature is the profile's.
    assert "ProfileCalibrationSignature" not in tags
    assert "CameraCalibration1" not in tags or "CameraCalibrationSignature" in tags
    neutral = tags["AsShotNeutral"] / tags["AsShotNeutral"].max()
    white = D50
    for _ in range(20):
        to_xyz = np.linalg.pinv(interpolated(tags, "ColorMatrix", kelvin_of(white)).reshape(-1, 3))
        white = to_xyz @ neutral
    if "ForwardMatrix1" in tags:
        forward = interpolated(tags, "ForwardMatrix", kelvin_of(white)).reshape(3, -1)
        return forward / neutral, kelvin_of(white)
    cone_gains = np.diag(BRADFORD @ D50 / (BRADFORD @ white))
    return np.linalg.inv(BRADFORD) @ cone_gains @ BRADFORD @ to_xyz, kelvin_of(white)


def demosaic(raw, tags):
    """Each plane's mean over the cell of the mosaic that a pixel lies in."""
    lines, columns = tags["CFARepeatPatternDim"]
    height, width = raw.shape
    whole = raw[: height // lines * lines, : width // columns * columns]
    cells = whole.reshape(height // lines, lines, -1, columns).transpose(0, 2, 1, 3)
    shares = tags["CFAPattern"][:, None] == tags["CFAPlaneColor"]
    return cells.reshape(*cells.shape[:2], -1) @ (shares / shares.sum(0)), lines, columns


for path in sys.argv[1:]:
    with tifffile.TiffFile(path) as file:
        tags = read_tags(file.pages[0])
        top, left, bottom, right = tags["ActiveArea"]
        raw = file.pages[0].asarray()[top:bottom, left:right]
    black, white = tags["BlackLevel"], tags["WhiteLevel"]
    planes, lines, columns = demosaic((raw - black) / (white - black), tags)
    matrix, kelvin = camera_to_d50(tags)
    linear = np.clip(planes @ (D50_TO_SRGB @ matrix).T * 2 ** tags["BaselineExposure"], 0, 1)
    encoded = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    picture = np.uint8(255 * encoded + 0.5).repeat(lines, 0).repeat(columns, 1)
    picture = np.pad(picture, ((0, lines), (0, columns), (0, 0)), "edge")
    (x, y), (width, height) = tags["DefaultCropOrigin"], tags["DefaultCropSize"]
    assert x + width <= right - left and y + height <= bottom - top
    cropped = Image.fromarray(picture).crop((x, y, x + width, y + height))
    cropped.save(path.replace(".dng", ".png"), compress_level=1)
    print(round(kelvin))
