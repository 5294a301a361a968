"""Scores, the measurements of charts, and the bench. Each gives what its command's JSON has."""

import ctypes
import json
import math
import os
import warnings
from typing import Any, Callable, Iterable, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _pictures, _settings
from ._native import SettingError, call, library, take_json, whole
from ._pictures import Codes, Facts
from ._settings import Value, encode

OptionalPath = Union[str, "os.PathLike[str]", None]


def _with_infinities(figures: dict[str, Any]) -> dict[str, Any]:
    """JSON has null in their place."""
    return {key: math.inf if value is None else value for key, value in figures.items()}


def score(truth: ArrayLike, result: ArrayLike, *, linear: bool = False,
          border: int = 0) -> dict[str, float]:
    """Gives "psnr", "ssim" and "delta-e". With `linear`, integers are linear light too."""
    right, scored = _pictures.checked(truth), _pictures.checked(result)
    if border and right.shape[:2] == scored.shape[:2]:
        inside = (slice(whole("the border", border, 0, (min(right.shape[:2]) - 1) // 2), -border),)
        right, scored = (np.ascontiguousarray(picture[inside * 2]) for picture in (right, scored))
    return _with_infinities(take_json(call(
        library.ccdtg_py_score, _pictures.described(right), _pictures.described(scored), linear)))


def analyze(kind: str, picture: ArrayLike, facts: Optional[Facts] = None, *,
            region: Optional[Sequence[int]] = None, linear: bool = False, steps: int = 0,
            step_stops: float = 1) -> dict[str, Any]:
    """Measures a picture of a chart, which lies where the frame's facts say, or in the region
    (x, y, width, height). Gives each figure under its key, and "curves"."""
    if (facts is None) == (region is None):
        raise SettingError(f"say where the {kind} is, with either the frame's facts or a region")
    array = _pictures.checked(picture)
    figures = take_json(call(
        library.ccdtg_py_analyze, encode(kind.replace("_", "-")), _pictures.described(array),
        linear, None if facts is None else json.dumps(dict(facts), allow_nan=False).encode(),
        encode(_settings.text_of(region)), whole("steps", steps, 0, 2**31 - 1), step_stops))
    if "warning" in figures:
        warnings.warn(figures["warning"], stacklevel=2)
    return _with_infinities(figures)


def bench(function: Optional[Callable[[Codes, Facts], ArrayLike]] = None, *,
          folder: OptionalPath = None, cases: Union[str, Iterable[str], None] = None,
          photos: OptionalPath = None, baseline: OptionalPath = None, blind: bool = False,
          **settings: Value) -> dict[str, Any]:
    """Runs function(raw, facts) over the battery, or else the reference ISP. The function returns
    the picture area, and an exception of its own ends the run. Gives what results.json has, and
    writes that and the report if there is a folder."""
    if folder and baseline and (
            os.path.realpath(baseline) == os.path.realpath(os.path.join(folder, "results.json"))):
        raise SettingError("the results would replace the baseline; give another folder")
    raised: list[BaseException] = []

    def run_case(samples: int, width: int, height: int, facts: bytes) -> Optional[int]:
        try:
            raw = np.empty((height, width), np.uint16)
            ctypes.memmove(raw.ctypes.data, samples, raw.nbytes)
            picture = _pictures.checked(function(raw, json.loads(facts)) if function else raw)
            return int(call(library.ccdtg_py_raster_new, _pictures.described(picture)))
        except BaseException as error:  # It cannot pass through C, so it is raised afterwards.
            raised.append(error)
            return None

    name = getattr(function, "__qualname__", type(function).__name__) if function else None
    texts = (name, folder, baseline, photos, None if cases is None else _settings.text_of(cases))
    options = _native.Bench(*(None if text is None else encode(text) for text in texts), blind)
    try:
        return take_json(call(
            library.ccdtg_py_bench,
            _native.IspFunction(run_case) if function else _native.IspFunction(0),
            _settings.make(_settings.texts_of(settings)), options))
    except _native.Error:
        if not raised:
            raise
    raise raised[0]
