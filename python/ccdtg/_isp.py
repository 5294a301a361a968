"""The reference ISP."""

import ctypes
import itertools
import struct
import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _pictures, _settings
from ._native import Handle, ImageError, call, library
from ._pictures import Codes, Facts
from ._settings import Value

# For struct, by CcdtgFactType. The last two are a list of doubles, and a text.
_FACT_CODES = "?iIqQdds"
_AREA_PICTURE = 1
# The facts that say which sensor a frame is of, beyond its name.
_SENSOR_FACTS = ("sensor-location", "binning", "partial-scan-start", "partial-scan-height")


def _packed(facts: Facts) -> "ctypes.Array[ctypes.c_char]":
    packed = ctypes.create_string_buffer(library.ccdtg_py_facts_bytes())
    for row in itertools.takewhile(bool, map(library.ccdtg_fact_at, itertools.count())):
        info, name = row[0], row[0].name.decode()
        if info.fields > facts.get("fields", 1):
            continue
        code = _FACT_CODES[info.type]
        try:
            values: list[Any] = [facts[name].encode()] if code == "s" else (
                np.ravel(facts[name]).tolist())
            count = info.bytes - 1 if code == "s" else info.bytes // struct.calcsize(code)
            struct.pack_into(f"{count}{code}", packed, info.offset, *values)
        except (KeyError, AttributeError, struct.error):
            raise ImageError(f'the facts need "{name}", as a frame has it') from None
    return packed


def _image_of(array: Codes, pixels: int) -> _native.Image:
    image = _native.Image()
    library.ccdtg_image_init(image, pixels, array.shape[1], array.shape[0], array.ctypes.data)
    return image


class Isp:
    """The reference ISP, with a switch for each stage. It holds the last valid fields through a
    slow shutter. The settings are those of its colour, such as wb_mode and flat_field_location."""

    def __init__(self, *, ob_clamp: bool = True, smear_removal: bool = False,
                 defect_repair: bool = False, white_balance: bool = True, matrix: bool = True,
                 gamma: bool = True, **settings: Value) -> None:
        stages = ob_clamp, smear_removal, defect_repair, white_balance, matrix, gamma
        self._stages = sum(1 << bit for bit, is_on in enumerate(stages) if is_on)
        self._settings = _settings.make(_settings.texts_of(settings))
        self._is_tuned = bool(settings.keys() - {"n_threads"})
        self._lock = threading.Lock()
        self._handle = Handle(library.ccdtg_isp_new(), library.ccdtg_isp_free)
        library.ccdtg_isp_set_threads(self._handle, _settings.value_in(self._settings, "n_threads"))

    def develop(self, raw: ArrayLike, facts: Facts) -> Codes:
        """The picture area in 16-bit sRGB: (height, width, 3)."""
        codes = np.asarray(raw)
        packed = _packed(facts)
        shape = facts["height"], facts["width"]
        if codes.dtype != np.uint16 or codes.shape != shape:
            raise ImageError(f"these facts are for uint16 of shape {shape}, "
                             f"and this is {codes.dtype} of {codes.shape}")
        codes = np.ascontiguousarray(codes)
        with self._lock:
            call(library.ccdtg_isp_store, self._handle, _image_of(codes, _native.PIXELS_RAW16),
                 packed)
            if self._is_tuned:
                own = _settings.texts_of({name: facts[name] for name in _SENSOR_FACTS
                                          if name in facts})
                call(library.ccdtg_isp_tune, self._handle, _settings.make(own, self._settings))
            picture = np.empty((facts["picture-height"], facts["picture-width"], 4), np.uint16)
            call(library.ccdtg_isp_develop, self._handle, self._stages, _AREA_PICTURE,
                 _image_of(picture, _native.PIXELS_RGBA64), None)
        return _pictures.without_alpha(picture)


def develop(raw: ArrayLike, facts: Facts, **options: Any) -> Codes:
    """One frame through a new Isp, which takes the options."""
    return Isp(**options).develop(raw, facts)
