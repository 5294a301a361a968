"""The C library, through ctypes, which releases the GIL for every call.

The declarations follow include/ccdtg.h and python/native/native.h.
"""

import ctypes
import json
import operator
from ctypes import POINTER, Structure
from ctypes import c_bool as Bool, c_char_p as Text, c_double as Double, c_void_p as Pointer
from ctypes import c_int32 as Int32, c_int64 as Int64, c_size_t as Size
from ctypes import c_uint32 as Uint32, c_uint64 as Uint64
from pathlib import Path
from typing import Any, Callable

OUTPUT_PROCESSED, OUTPUT_RAW, OUTPUT_TRUTH, OUTPUT_TRUTH_LINEAR, OUTPUT_COMPOSITE = range(1, 6)
PIXELS_RAW16, PIXELS_RGBA64 = 0, 8
NOW = -(2**63)
FAULT_NONE, FAULT_CORRUPT, FAULT_DROP, FAULT_STALL, FAULT_UNPLUG = range(5)


class Error(Exception):
    """Any failure of the library, with its message."""


class SettingError(Error, ValueError):
    """A name, a value or a combination that cannot be."""


class FileError(Error, OSError):
    """A file that cannot be read or written."""


class ImageError(Error, ValueError):
    """An array of the wrong size or kind, or a frame that has no picture."""


class StaleFrameError(Error, RuntimeError):
    """A picture was first asked for after its camera had moved on."""


class UnpluggedError(Error, OSError):
    """A script or Camera.fire has unplugged the camera. Its errno is ENODEV."""


class GError(Structure):
    _fields_ = [("domain", Uint32), ("code", Int32), ("message", Text)]


class Choice(Structure):
    _fields_ = [("value", Uint32), ("name", Text), ("help", Text)]


class SettingInfo(Structure):
    _fields_ = [("name", Text), ("type", Int32), ("initial", Double), ("minimum", Double),
                ("maximum", Double), ("choices", POINTER(Choice)), ("help", Text)]


class FactInfo(Structure):
    _fields_ = [("name", Text), ("type", Int32), ("fields", Int32), ("offset", Size),
                ("bytes", Size)]


class FrameStart(Structure):
    """The first members of CcdtgFrame."""

    _fields_ = [("sequence", Uint64), ("time_ns", Int64), ("duration_ns", Int64)]


class Image(Structure):
    _fields_ = [("pixels", Int32), ("width", Int32), ("height", Int32), ("planes", Pointer * 3),
                ("strides", ctypes.c_ssize_t * 3)]


class Picture(Structure):
    _fields_ = [("samples", Pointer), ("width", Int32), ("height", Int32), ("channels", Int32),
                ("sample_bytes", Int32)]


class Bench(Structure):
    _fields_ = [("name", Text), ("folder", Text), ("baseline", Text), ("photos", Text),
                ("cases", Text), ("blind", Bool)]


IspFunction = ctypes.CFUNCTYPE(Pointer, Pointer, Int32, Int32, Text)
_Fault = POINTER(POINTER(GError))

# The result's type, and then those of the arguments.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "g_free": (None, Pointer),
    "g_error_free": (None, Pointer),
    "ccdtg_version": (Text,),
    "ccdtg_error_quark": (Uint32,),
    "ccdtg_setting_at": (POINTER(SettingInfo), Size),
    "ccdtg_fact_at": (POINTER(FactInfo), Size),
    "ccdtg_settings_new": (Pointer,),
    "ccdtg_settings_copy": (Pointer, Pointer),
    "ccdtg_settings_free": (None, Pointer),
    "ccdtg_settings_set": (Bool, Pointer, Text, Text, _Fault),
    "ccdtg_settings_get": (Pointer, Pointer, Text),
    "ccdtg_image_init": (Size, POINTER(Image), Int32, Int32, Int32, Pointer),
    "ccdtg_camera_new": (Pointer, Pointer, _Fault),
    "ccdtg_camera_free": (None, Pointer),
    "ccdtg_camera_configure": (Bool, Pointer, Pointer, _Fault),
    "ccdtg_camera_seek": (Bool, Pointer, Uint64),
    "ccdtg_camera_advance": (POINTER(FrameStart), Pointer),
    "ccdtg_camera_next_time_ns": (Int64, Pointer),
    "ccdtg_camera_exposure_ns": (Uint64, Pointer),
    "ccdtg_camera_flash": (None, Pointer, Int64, Double),
    "ccdtg_camera_fault": (Int32, Pointer),
    "ccdtg_camera_fire": (Bool, Pointer, Text, _Fault),
    "ccdtg_camera_set_pin": (Bool, Pointer, Text, Bool, Int64, _Fault),
    "ccdtg_camera_write_word": (Bool, Pointer, Uint64, Int64, _Fault),
    "ccdtg_isp_new": (Pointer,),
    "ccdtg_isp_free": (None, Pointer),
    "ccdtg_isp_set_threads": (None, Pointer, Uint32),
    "ccdtg_isp_store": (Bool, Pointer, POINTER(Image), Pointer, _Fault),
    "ccdtg_isp_tune": (Bool, Pointer, Pointer, _Fault),
    "ccdtg_isp_develop": (Bool, Pointer, Uint32, Int32, POINTER(Image), Pointer, _Fault),
    "ccdtg_py_raster_new": (Pointer, POINTER(Picture), _Fault),
    "ccdtg_py_raster_free": (None, Pointer),
    "ccdtg_py_drop_alpha": (None, Pointer, Size),
    "ccdtg_py_camera_set_picture": (None, Pointer, Pointer),
    "ccdtg_py_frame_new": (Pointer, Pointer),
    "ccdtg_py_frame_free": (None, Pointer),
    "ccdtg_py_frame_facts": (Pointer, Pointer, _Fault),
    "ccdtg_py_frame_size": (None, Pointer, Int32, POINTER(Int32)),
    "ccdtg_py_frame_read": (Bool, Pointer, Pointer, Int32, Pointer, _Fault),
    "ccdtg_py_is_built_in_file": (Bool, Text, Text),
    "ccdtg_py_facts_bytes": (Size,),
    "ccdtg_py_score": (Pointer, POINTER(Picture), POINTER(Picture), Bool, _Fault),
    "ccdtg_py_analyze": (Pointer, Text, POINTER(Picture), Bool, Text, Text, Int32, Double, _Fault),
    "ccdtg_py_bench": (Pointer, IspFunction, Pointer, POINTER(Bench), _Fault),
    "ccdtg_py_dataset_new": (Pointer, Text, Pointer, POINTER(Text), Int32, Int32, Bool, _Fault),
    "ccdtg_py_dataset_free": (None, Pointer),
    "ccdtg_py_dataset_photos": (Int64, Pointer),
    "ccdtg_py_dataset_sample": (
        Pointer, Pointer, Int64, Pointer, Pointer, POINTER(Pointer), _Fault),
}

library = ctypes.CDLL(str(Path(__file__).with_name("libccdtg-python.so")))
for _name, (_result, *_arguments) in _SIGNATURES.items():
    getattr(library, _name).restype = _result
    getattr(library, _name).argtypes = _arguments

_ERRORS = (SettingError, SettingError, FileError, ImageError)  # by CcdtgError


def call(function: Callable[..., Any], *arguments: Any) -> Any:
    """Calls a function whose last argument is a GError, and raises that."""
    fault = POINTER(GError)()
    result = function(*arguments, fault)
    if not fault:
        return result
    is_ours = fault[0].domain == library.ccdtg_error_quark() and fault[0].code < len(_ERRORS)
    kind = _ERRORS[fault[0].code] if is_ours else FileError
    message = fault[0].message.decode(errors="replace")
    library.g_error_free(fault)
    raise kind(message)


def take_text(pointer: int) -> str:
    """Frees the string."""
    text = ctypes.string_at(pointer).decode(errors="surrogateescape")
    library.g_free(pointer)
    return text


def take_json(pointer: int) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(take_text(pointer))
    return result


def whole(name: str, number: int, least: int, most: int) -> int:
    """ctypes would cut a number that is too large down to its low bits."""
    if not least <= operator.index(number) <= most:
        raise SettingError(f"{name} is {number}, and takes {least} to {most}")
    return operator.index(number)


class Handle:
    """Owns an object of the library, and stands for its pointer in a call."""

    def __init__(self, pointer: int, free: Callable[[int], None]) -> None:
        self._as_parameter_ = Pointer(pointer)
        self._free = free

    def __del__(self) -> None:
        self._free(self._as_parameter_.value or 0)
