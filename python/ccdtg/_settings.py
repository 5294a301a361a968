"""Settings as keywords. Their names, values and messages all come from the library's table."""

import itertools
import numbers
import os
from fractions import Fraction
from typing import Any, Iterable, Mapping, NamedTuple, Union

import numpy as np

from ._native import Handle, SettingError, call, library, take_text

Value = Union[None, bool, int, float, str, Fraction, "os.PathLike[str]", Iterable[Any]]
Texts = dict[str, Union[str, None]]

# By CcdtgSettingType.
_TYPES = ("bool", "choice", "flags", "int", "int", "int", "float", "speed", "path", "numbers")


class Setting(NamedTuple):
    """One row of the table."""

    type: str
    default: Value
    minimum: float
    maximum: float
    choices: tuple[str, ...]
    help: str


def encode(text: "str | os.PathLike[str]") -> bytes:
    if b"\0" in os.fsencode(text):
        raise SettingError(f"{text!r} has a null character")
    return os.fsencode(text)


def text_of(value: Any) -> str:
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Rational):
        return str(value)
    if isinstance(value, np.ndarray):
        return text_of(value.tolist())
    if isinstance(value, Iterable):
        return ",".join(map(text_of, value))
    return repr(float(value)) if isinstance(value, numbers.Real) else str(value)


def texts_of(keywords: Mapping[str, Any]) -> Texts:
    return {name.replace("_", "-"): None if value is None else text_of(value)
            for name, value in keywords.items()}


def with_whole_paths(texts: Texts) -> Texts:
    """So that they mean the same in a process with another working folder."""
    def is_file(name: str, text: str) -> bool:
        return (_TYPE_OF.get(name) == "path" and (name, text) != ("preset", "none")
                and not library.ccdtg_py_is_built_in_file(encode(name), encode(text)))

    return {name: os.path.abspath(text) if text and is_file(name, text) else text
            for name, text in texts.items()}


def make(texts: Texts, base: "Handle | None" = None) -> Handle:
    """New settings: those of `base`, or the defaults, with these on top."""
    pointer = library.ccdtg_settings_copy(base) if base else library.ccdtg_settings_new()
    made = Handle(pointer, library.ccdtg_settings_free)
    for name, text in texts.items():
        call(library.ccdtg_settings_set, made, encode(name), None if text is None else encode(text))
    return made


def value_in(held: Handle, keyword: str) -> Value:
    name = keyword.replace("_", "-")
    if name not in _TYPE_OF:
        make({name: None})
    pointer = library.ccdtg_settings_get(held, encode(name))
    if not pointer:
        return None
    text = take_text(pointer)
    if _TYPE_OF[name] == "numbers":
        return [float(word) for word in text.split(",")]
    if _TYPE_OF[name] in ("int", "float"):
        return int(float(text)) if _TYPE_OF[name] == "int" else float(text)
    return text == "true" if _TYPE_OF[name] == "bool" else text


_ROWS = [row[0] for row in
         itertools.takewhile(bool, map(library.ccdtg_setting_at, itertools.count()))]
_TYPE_OF = {row.name.decode(): _TYPES[row.type] for row in _ROWS}


def settings() -> dict[str, Setting]:
    """Every setting, by its keyword."""
    defaults = make({})
    table = {}
    for row in _ROWS:
        choices: list[str] = []
        while row.choices and row.choices[len(choices)].name:
            choices.append(row.choices[len(choices)].name.decode())
        table[row.name.decode().replace("-", "_")] = Setting(
            _TYPES[row.type], value_in(defaults, row.name.decode()), row.minimum, row.maximum,
            tuple(choices), row.help.decode())
    return table
