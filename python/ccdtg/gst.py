"""For GStreamer pipelines, through PyGObject: a sample as an array and its facts."""

from pathlib import Path
from typing import Any, NamedTuple

import gi
import numpy as np

from ._native import ImageError
from ._pictures import Facts

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

# For each packed format, the type of a sample and the order of a pixel's.
_PACKED = {
    "GRAY8": ("u1", "Y"), "GRAY16_LE": ("<u2", "Y"), "GRAY16_BE": (">u2", "Y"),
    "RGBA64_LE": ("<u2", "RGBA"), "ARGB64": ("=u2", "ARGB"),
    **{order: ("u1", order) for order in
       ("RGB", "BGR", "RGBx", "BGRx", "xRGB", "xBGR", "RGBA", "BGRA", "ARGB", "ABGR")},
}


class Picture(NamedTuple):
    """`array` is (height, width) for raw and grey, (height, width, 3) in the order R, G, B for
    colour, and the three arrays (Y, U, V) for I420. `facts` is empty if there is no meta."""

    array: Any
    facts: Facts


def init() -> None:
    """Starts GStreamer, and gives it the plugin that a wheel has inside the package."""
    Gst.init(None)
    plugin = Path(__file__).with_name("libgstccdtg.so")
    if plugin.exists() and not Gst.ElementFactory.find("ccdtgsrc"):
        Gst.Plugin.load_file(str(plugin))


def facts_of(buffer: Any) -> Facts:
    meta = buffer.get_custom_meta("CcdtgMeta")
    if meta is None:
        return {}
    structure = meta.get_structure()
    facts = {}
    for name in map(structure.nth_field_name, range(structure.n_fields())):
        if structure.get_field_type(name).name == "GstValueArray":
            values = structure.get_array(name)[1]
            facts[name] = [values.get_nth(i) for i in range(values.n_values)]
        else:
            facts[name] = structure.get_value(name)
    return facts


def _i420_planes(data: bytes, width: int, height: int) -> tuple[Any, ...]:
    """GStreamer pads each row to four bytes, and the luma's height to two rows."""
    half_width, half_height = (width + 1) // 2, (height + 1) // 2
    luma_bytes = -(-width // 4) * 4 * 2 * half_height
    samples = np.frombuffer(data, np.uint8)
    luma = samples[:luma_bytes].reshape(2 * half_height, -1)[:height, :width]
    chroma = samples[luma_bytes:].reshape(2, half_height, -1)[..., :half_width]
    return luma.copy(), chroma[0].copy(), chroma[1].copy()


def from_sample(sample: Any) -> Picture:
    """From an appsink's Gst.Sample. The arrays are copies."""
    caps, buffer = sample.get_caps().get_structure(0), sample.get_buffer()
    name, width, height = map(caps.get_value, ("format", "width", "height"))
    if caps.get_string("interlace-mode") == "alternate":
        height = (height + 1) // 2
    data = buffer.extract_dup(0, buffer.get_size())
    if name == "I420":
        return Picture(_i420_planes(data, width, height), facts_of(buffer))
    if caps.get_name() == "video/x-bayer":
        kind, order = {"le": "<u2", "be": ">u2"}.get(name[-2:], "u1"), "Y"
    elif name in _PACKED:
        kind, order = _PACKED[name]
    else:
        raise ImageError(f"there is no array for {name}; ask for Bayer, I420, {', '.join(_PACKED)}")
    rows = np.frombuffer(data, kind).reshape(height, -1)[:, :width * len(order)]
    if order != "Y":
        rows = rows.reshape(height, width, -1)[..., [order.index(colour) for colour in "RGB"]]
    return Picture(rows.astype(rows.dtype.newbyteorder("="), order="C"), facts_of(buffer))
