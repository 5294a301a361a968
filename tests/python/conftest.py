"""Photos for the tests, and their results as TAP, which Meson and CI count."""
import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import skimage.data

RESULTS = []


def pytest_runtest_logreport(report):
    if report.when == "call" or report.failed:
        RESULTS.append(report)


def pytest_terminal_summary(terminalreporter):
    for number, report in enumerate(RESULTS, 1):
        terminalreporter.line(f"{'ok' if report.passed else 'not ok'} {number} - {report.nodeid}")
    terminalreporter.line(f"1..{len(RESULTS)}")


def ccdtg_command(*words, check=True):
    return subprocess.run(["ccdtg", *map(str, words)], capture_output=True, text=True, check=check)


def read_png(path, channels):
    """Through ImageMagick, since Pillow has no 16-bit RGB."""
    size = subprocess.check_output(["identify", "-format", "%h %w", path])
    height, width = map(int, size.split())
    kind = "gray:-" if channels == 1 else "rgb:-"
    data = subprocess.check_output(["convert", path, "-depth", "16", "-endian", "LSB", kind])
    return np.frombuffer(data, "<u2").reshape(height, width, channels).squeeze()


def manifest_of(folder):
    return [json.loads(line) for line in (folder / "manifest.jsonl").read_text().splitlines()]


def copy_photos(folder, *names):
    folder.mkdir()
    for name in names:
        shutil.copy(Path(skimage.data.__file__).with_name(name), folder)
    return folder


@pytest.fixture(scope="session")
def photos(tmp_path_factory):
    """scikit-image's own."""
    return copy_photos(tmp_path_factory.mktemp("shared") / "photos",
                       "astronaut.png", "coffee.png", "rocket.jpg")


@pytest.fixture(scope="session")
def small_sensor(tmp_path_factory):
    path = tmp_path_factory.mktemp("sensor") / "small.ini"
    path.write_text("[sensor]\ntiming=progressive\nwidth=320\nheight=240\nmosaic=grbg\n")
    return path
