#!/usr/bin/python3
"""Prints what programs and scripts rely on besides the library's ABI, one promise on each line."""

import json
import pathlib
import re
import subprocess
import tempfile

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

ELEMENTS = ["ccdtgsrc", "ccdtgfilter", "ccdtgisp"]
PROPERTY_FLAGS = {
    "readable": GObject.ParamFlags.READABLE,
    "writable": GObject.ParamFlags.WRITABLE,
    "controllable": Gst.PARAM_CONTROLLABLE,
    "mutable-playing": Gst.PARAM_MUTABLE_PLAYING,
}


def output_of(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def list_property(element, spec):
    name = f"property {element.get_factory().get_name()} {spec.name}"
    print(name, spec.value_type.name)
    for word, flag in PROPERTY_FLAGS.items():
        if spec.flags & flag:
            print(name, word)
    if hasattr(spec, "minimum"):
        print(name, "from", spec.minimum, "to", spec.maximum)
    if spec.flags & GObject.ParamFlags.WRITABLE:
        initial = element.get_property(spec.name)
        print(name, "starts as", int(initial) if isinstance(initial, int) else initial)


def list_element(name):
    element = Gst.ElementFactory.make(name)
    for spec in element.list_properties():
        if spec.owner_type == element.__gtype__:
            list_property(element, spec)
    for signal in GObject.signal_list_names(element):
        query = GObject.signal_query(signal, element)
        print("signal", name, signal, query.return_type.name, *(t.name for t in query.param_types))

    # gst-inspect is the one that shows a value's other names, such as icx252.
    for line in output_of("gst-inspect-1.0", "--no-colors", name).splitlines():
        if found := re.match(r"  ([a-z-]+) *: ", line):
            owner = found[1]
        elif found := re.match(r" +\((\w+)\): ([\w-]+)", line):
            print("value", name, owner, found[1], found[2])


def list_meta():
    pipeline = Gst.parse_launch("ccdtgsrc num-buffers=1 post-messages=true ! fakesink")
    pipeline.set_state(Gst.State.PLAYING)
    message = pipeline.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.ELEMENT)
    resolved = pipeline.get_child_by_index(1).get_property("resolved")
    for structure in (message.get_structure(), resolved):
        for field in map(structure.nth_field_name, range(structure.n_fields())):
            print("field", structure.get_name(), field, structure.get_field_type(field).name)
    pipeline.set_state(Gst.State.NULL)


def list_json(name, value):
    if isinstance(value, dict):
        for key, member in value.items():
            list_json(f"{name} {key}", member)
    elif isinstance(value, list) and value:
        list_json(f"{name} []", value[0])
    else:
        print("json", name)


def list_commands():
    for command in re.findall(r"^  ([a-z]+)", output_of("ccdtg", "--help"), re.M):
        text = output_of("ccdtg", command, "--help-all")
        for short, option, operand in re.findall(r"^  (?:(-.), )?(--[a-z-]+)(=?)", text, re.M):
            for name in filter(None, (short, option)):
                print("option", command, name + operand)
    for command in ("list", "timing"):
        list_json(command, json.loads(output_of("ccdtg", command, "--json")))
    with tempfile.TemporaryDirectory() as folder:
        output_of("ccdtg", "capture", "-o", folder)
        with open(f"{folder}/frame-000000.json", encoding="utf-8") as file:
            list_json("capture", json.load(file))
        picture = f"{folder}/frame-000000.png"
        list_json("score", json.loads(output_of("ccdtg", "score", "--json", picture, picture)))


def list_device(sensor):
    picture = pathlib.Path(__file__).parent / "1.0.0/scene.png"
    words = ["ccdtg", "run", "--sensor", sensor, "--scene-location", picture]
    words += ["--", "v4l2-ctl", "-d", "/dev/video90"]
    for line in output_of(*words, "--list-ctrls-menus").splitlines():
        if found := re.match(r" *(\w+) (0x\w+ .*)", line):
            control = found[1]
            # A menu may grow, and its items are listed one by one.
            print("control", sensor, control, *re.sub(r"(?<=menu\)).*", "", found[2]).split())
        elif re.match(r"\s+\d+: ", line):
            print("menu", sensor, control, line.strip())
    for line in output_of(*words, "--list-formats-ext").splitlines():
        if found := re.search(r"\]: ('.{4}')", line):
            fourcc = found[1]
        elif "Size:" in line:
            print("format", sensor, fourcc, line.split()[-1])


Gst.init(None)
for element_name in ELEMENTS:
    list_element(element_name)
list_meta()
list_commands()
for sensor_name in ("icx057ak", "icx252aq"):
    list_device(sensor_name)
