"""The samples of ccdtg dataset, made on the fly."""

import ctypes
import operator
import os
import warnings
from typing import Any, Iterable, Iterator, Mapping, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _native, _settings
from ._native import Handle, SettingError, call, library, whole
from ._pictures import Codes
from ._settings import Value, encode

Pair = tuple[NDArray[np.float32], NDArray[np.float32]]

_MOST_SAMPLES = 100_000_000


class Sample(NamedTuple):
    """The two arrays as the command stores them, and their line of the manifest."""

    raw: Codes
    truth: Codes
    record: dict[str, Any]


def _variation_of(name: str, values: Any) -> str:
    name = name.replace("_", "-")
    if name == "seed" and values is True:
        return name
    if isinstance(values, str):
        return f"{name}={values}"
    if isinstance(values, range) and values.step == 1:
        return f"{name}={values.start}..{values.stop - 1}"
    if isinstance(values, tuple):
        if len(values) != 2:
            raise SettingError(f"to vary {name}, give a tuple of two for a range, or a list")
        return f"{name}={'..'.join(map(_settings.text_of, values))}"
    return f"{name}={';'.join(map(_settings.text_of, values))}"


class Dataset:
    """Pairs of raw and truth-linear from a folder of photos. The options are the command's.

    `vary` maps a setting to a range as a tuple, or to a list; or it holds the command's own texts.
    An item is (raw, truth) with the codes as float32, since PyTorch has no use for uint16.
    """

    def __init__(self, photos: "str | os.PathLike[str]", count: Optional[int] = None, *,
                 patch: int = 256, burst: int = 1, keep_level: bool = False,
                 vary: Union[Mapping[str, Any], Iterable[str]] = (), **settings: Value) -> None:
        if isinstance(vary, Mapping):
            vary = [_variation_of(name, values) for name, values in vary.items()]
        self._photos = os.path.abspath(photos)
        self._patch = whole("the patch", patch, 0, 2**31 - 1)
        self._burst = whole("the burst", burst, 0, 2**31 - 1)
        self._keep_level = bool(keep_level)
        self._vary = [vary] if isinstance(vary, str) else list(vary)
        self._given = _settings.with_whole_paths(_settings.texts_of(settings))
        self._handle: Optional[Handle] = None
        photo_count = library.ccdtg_py_dataset_photos(self._opened())
        self._count = whole("the count", photo_count if count is None else count, 1, _MOST_SAMPLES)

    def _opened(self) -> Handle:
        if self._handle is None:
            variations = (ctypes.c_char_p * (len(self._vary) + 1))(*map(encode, self._vary))
            pointer = call(library.ccdtg_py_dataset_new, encode(self._photos),
                           _settings.make(self._given), variations, self._patch, self._burst,
                           self._keep_level)
            self._handle = Handle(pointer, library.ccdtg_py_dataset_free)
        return self._handle

    def __len__(self) -> int:
        return self._count

    def sample(self, index: int) -> Sample:
        """It warns once of each photo that cannot be used. Any thread may call it."""
        if not -self._count <= operator.index(index) < self._count:
            raise IndexError(f"there is no sample {index} among {self._count}")
        side = self._patch
        raw = np.empty((self._burst, side, side) if self._burst > 1 else (side, side), np.uint16)
        truth = np.empty((side, side, 3), np.uint16)
        skipped = ctypes.c_void_p()
        try:
            record = _native.take_json(call(
                library.ccdtg_py_dataset_sample, self._opened(), int(index) % self._count,
                raw.ctypes.data, truth.ctypes.data, ctypes.byref(skipped)))
        finally:
            for cause in _native.take_text(skipped.value).splitlines() if skipped.value else ():
                warnings.warn(f"a photo is skipped: {cause}", stacklevel=2)
        return Sample(raw, truth, record)

    def __getitem__(self, index: int) -> Pair:
        raw, truth, _ = self.sample(index)
        return raw.astype(np.float32), truth.astype(np.float32)

    def __iter__(self) -> Iterator[Pair]:
        return map(self.__getitem__, range(self._count))

    def __getstate__(self) -> dict[str, Any]:
        """Its recipe. The copy lists and decodes the photos for itself."""
        return {**self.__dict__, "_handle": None}
