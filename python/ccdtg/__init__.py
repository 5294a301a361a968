"""A virtual CCD camera, whose frames are NumPy arrays. docs/python.md is the manual."""

from ._camera import Camera, Frame
from ._dataset import Dataset, Sample
from ._isp import Isp, develop
from ._measures import analyze, bench, score
from ._native import Error, FileError, ImageError, SettingError, StaleFrameError, UnpluggedError
from ._native import library
from ._pictures import Facts
from ._settings import Setting, settings

__version__: str = library.ccdtg_version().decode()
__all__ = [
    "Camera", "Dataset", "Error", "Facts", "FileError", "Frame", "ImageError", "Isp", "Sample",
    "Setting", "SettingError", "StaleFrameError", "UnpluggedError", "analyze", "bench", "develop",
    "score", "settings",
]
