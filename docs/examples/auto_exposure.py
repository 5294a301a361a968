#!/usr/bin/python3
"""An auto-exposure loop that does the same on every run. The light falls 16-fold at frame 10.

It prints each frame's number, exposure in microseconds, mean level and checksum.
"""
import zlib

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

FRAMES = 24
LIGHT_FALLS_AT = 10
TARGET = 0.18  # of nominal white


def main() -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        "ccdtgsrc name=camera output=raw area=picture luminance=3200 lockstep=true"
        " ! appsink name=sink sync=false"
    )
    camera = pipeline.get_by_name("camera")
    sink = pipeline.get_by_name("sink")
    pipeline.set_state(Gst.State.PLAYING)

    for frame in range(FRAMES):
        buffer = sink.emit("pull-sample").get_buffer()
        meta = buffer.get_custom_meta("CcdtgMeta").get_structure()
        data = buffer.extract_dup(0, buffer.get_size())
        raw = np.frombuffer(data, "<u2").reshape(meta.get_value("height"), meta.get_value("width"))
        level = (raw.mean() - meta.get_value("black-level")) / meta.get_value("nominal-white")
        exposure_ns = meta.get_value("exposure-time")
        print(f"{frame:2} {exposure_ns / 1000:6.0f} {level:.3f} {zlib.crc32(data):08x}")

        # Correct the exposure that this frame really had, not the one last asked for. That way
        # the chip's delay cannot make the loop overshoot.
        wanted_ns = np.clip(exposure_ns * TARGET / max(level, 0.001), 1e5, 2e7)
        controls = Gst.Structure.new_empty("controls")
        controls.set_value("exposure-time", int(wanted_ns))
        if frame + 2 == LIGHT_FALLS_AT:
            controls.set_value("luminance", 3200 / 16)
        camera.emit("set-controls", frame + 1, controls)

    pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    main()
