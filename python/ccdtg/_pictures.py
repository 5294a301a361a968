"""NumPy arrays on their way into the library, and out of it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import ImageError, Picture, library

Codes = NDArray[np.uint16]
Facts = dict[str, Any]


def checked(picture: ArrayLike) -> NDArray[Any]:
    """As uint8, uint16 or float32, in the machine's byte order and without gaps."""
    array = np.asarray(picture)
    if array.ndim not in (2, 3) or array.size == 0 or array.shape[2:] > (4,):
        raise ImageError("a picture's shape is (height, width) or (height, width, channels), with "
                         f"up to 4 channels, and this has {array.shape}")
    if array.dtype.kind == "u" and array.dtype.itemsize <= 2:
        return np.ascontiguousarray(array, array.dtype.newbyteorder("="))
    if array.dtype.kind != "f":
        raise ImageError("a picture is uint8 or uint16 with sRGB's curve, or float in linear "
                         f"light, and this is {array.dtype}")
    if not np.isfinite(array).all():
        raise ImageError("the picture has values that are NaN or infinite")
    return np.ascontiguousarray(array, np.float32)


def described(array: NDArray[Any]) -> Picture:
    """It points into the array, which must have been checked."""
    channels = array.shape[2] if array.ndim == 3 else 1
    return Picture(array.ctypes.data, array.shape[1], array.shape[0], channels, array.itemsize)


def without_alpha(rgba: Codes) -> Codes:
    """In the same memory."""
    height, width, _ = rgba.shape
    library.ccdtg_py_drop_alpha(rgba.ctypes.data, height * width)
    return rgba.reshape(-1)[:height * width * 3].reshape(height, width, 3)
