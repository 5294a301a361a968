#!/usr/bin/python3
"""An app that outlives its camera's faults, and its test. docs/scripts.md runs it."""

import sys
from collections import Counter

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

SOURCE = sys.argv[1]
PATIENCE_NS = Gst.SECOND


def watch(seen: Counter[str]) -> None:
    """Takes frames until the camera fails."""
    pipeline = Gst.parse_launch(f"{SOURCE} ! appsink name=sink sync=false")
    sink = pipeline.get_by_name("sink")
    pipeline.set_state(Gst.State.PLAYING)
    last = None
    while not pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
        sample = sink.emit("try-pull-sample", PATIENCE_NS)
        if not sample:
            seen["stall"] += not sink.get_property("eos")
            continue
        buffer = sample.get_buffer()
        seen["drop"] += last is not None and buffer.offset > last + 1
        last = buffer.offset
        seen["torn" if buffer.has_flags(Gst.BufferFlags.CORRUPTED) else "good"] += 1
    seen["unplug"] += 1
    pipeline.set_state(Gst.State.NULL)


Gst.init(None)
for attempt in "first", "second":
    faults: Counter[str] = Counter()
    watch(faults)
    print(f"{attempt} connection:", *sorted(+faults))
