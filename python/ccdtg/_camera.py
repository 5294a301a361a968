"""The camera and its frames."""

import ctypes
import errno
import os
import threading
from typing import Any, Iterator, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _pictures, _settings
from ._native import Handle, SettingError, StaleFrameError, UnpluggedError, call, library, whole
from ._pictures import Codes, Facts
from ._settings import Value

_LATEST_NS = 2**62


class Frame:
    """One frame. Each picture is made when it is first asked for, and is then yours to keep."""

    def __init__(self, camera: "Camera", start: _native.FrameStart, known: Handle) -> None:
        self.sequence: int = start.sequence
        self.time_ns: int = start.time_ns
        self.duration_ns: int = start.duration_ns
        self.corrupted: bool = library.ccdtg_camera_fault(camera._handle) == _native.FAULT_CORRUPT
        self._camera = camera
        self._turn = camera._turn
        self._known = known
        self._facts: Optional[Facts] = None
        self._pictures: dict[int, Codes] = {}

    @property
    def raw(self) -> Codes:
        """The ADC's codes in the top bits, as ccdtg capture writes them: (height, width)."""
        return self._picture(_native.OUTPUT_RAW)

    @property
    def processed(self) -> Codes:
        """The reference ISP's sRGB picture: (height, width, 3)."""
        return self._picture(_native.OUTPUT_PROCESSED)

    @property
    def truth(self) -> Codes:
        """An ideal camera's sRGB picture, aligned with `processed`."""
        return self._picture(_native.OUTPUT_TRUTH)

    @property
    def truth_linear(self) -> Codes:
        """A perfect demosaic, on the scale of `raw`."""
        return self._picture(_native.OUTPUT_TRUTH_LINEAR)

    @property
    def composite(self) -> Codes:
        """Its composite video, from a camera with output="composite": (height, width)."""
        return self._picture(_native.OUTPUT_COMPOSITE)

    @property
    def facts(self) -> Facts:
        """Those of `raw`, as in a capture's JSON. They can be asked for at any time."""
        if self._facts is None:
            self._facts = _native.take_json(call(library.ccdtg_py_frame_facts, self._known))
        return self._facts

    def _picture(self, output: int) -> Codes:
        with self._camera._lock:
            if output not in self._pictures:
                self._pictures[output] = self._render(output)
            return self._pictures[output]

    def _render(self, output: int) -> Codes:
        if self._turn != self._camera._turn:
            raise StaleFrameError(f"this picture of frame {self.sequence} can no longer be made, "
                                  "as the camera has moved on; ask for it before the next capture")
        size = (ctypes.c_int32 * 2)()
        library.ccdtg_py_frame_size(self._known, output, size)
        is_raw = output in (_native.OUTPUT_RAW, _native.OUTPUT_COMPOSITE)
        array = np.empty((size[0], size[1]) if is_raw else (size[0], size[1], 4), np.uint16)
        call(library.ccdtg_py_frame_read, self._known, self._camera._handle, output,
             array.ctypes.data)
        return array if is_raw else _pictures.without_alpha(array)

    def __reduce__(self) -> Any:
        raise TypeError("a frame belongs to its camera; pickle its arrays and its facts instead")

    def __repr__(self) -> str:
        return f"<ccdtg.Frame {self.sequence}>"


class Camera:
    """A camera. Every setting is a keyword, with underscores for hyphens."""

    def __init__(self, **settings: Value) -> None:
        self._lock = threading.RLock()
        self._given: _settings.Texts = {}
        self._settings = _settings.make({})
        self._turn = 0  # it counts the frames that have gone
        self._rests_at: Optional[int] = 0  # the next frame, while nothing has run since a seek
        self._array: Optional[NDArray[Any]] = None
        self._captures_to_array: Optional[int] = None  # until the library is given `_array`
        self.set(**settings)

    def set(self, **settings: Value) -> None:
        """Changes settings, all or none. Once frames are running, a change is as late as on
        hardware. None returns a setting to its default."""
        scene = settings.get("scene")
        array = None
        if scene is not None and not isinstance(scene, (str, os.PathLike)):
            array = np.array(_pictures.checked(np.asarray(settings.pop("scene"))))
            array.flags.writeable = False
            library.ccdtg_py_raster_free(self._raster_of(array))
        texts = _settings.texts_of(settings)
        with self._lock:
            changed = _settings.make(texts, self._settings)
            if self._rests_at is None:
                call(library.ccdtg_camera_configure, self._handle, changed)
            else:
                self._start(changed, self._rests_at)
            self._settings = changed
            self._given = {name: text for name, text in self._given.items() if name not in texts}
            self._given.update(_settings.with_whole_paths(texts))
            if array is not None:
                self._array, self._captures_to_array = array, 0
            elif self._array is not None and texts.keys() & {"scene", "scene-location"}:
                self._array, self._captures_to_array = None, int(self._rests_at is None)

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_") and not hasattr(type(self), name):
            raise AttributeError(f"a camera has no attribute {name}; call set({name}=...)")
        super().__setattr__(name, value)

    def _start(self, settings: Handle, sequence: int) -> None:
        started = Handle(call(library.ccdtg_camera_new, settings), library.ccdtg_camera_free)
        self._seek(started, sequence)
        self._handle = started
        self._captures_to_array = 0

    def get(self, name: str) -> Value:
        """A setting's value as last asked for, or its preset's, or its default."""
        return _settings.value_in(self._settings, name)

    @property
    def scene(self) -> Any:
        """What it looks at. Give it an array of uint8 or uint16 sRGB or of linear floats, which is
        copied and shows in the very next frame; or a built-in scene's name; or a Path."""
        if self._array is not None:
            return self._array
        return self.get("scene_location") or self.get("scene")

    @scene.setter
    def scene(self, scene: "ArrayLike | os.PathLike[str] | None") -> None:
        if isinstance(scene, os.PathLike):
            self.set(scene_location=scene)
        elif scene is None or isinstance(scene, str):
            self.set(scene=scene, scene_location=None)
        else:
            self.set(scene=np.asarray(scene))

    @staticmethod
    def _raster_of(array: NDArray[Any]) -> int:
        return int(call(library.ccdtg_py_raster_new, _pictures.described(array)))

    def _advance(self) -> Any:
        while True:
            start = library.ccdtg_camera_advance(self._handle)[0]
            fault = library.ccdtg_camera_fault(self._handle)
            if fault == _native.FAULT_UNPLUG:
                raise UnpluggedError(errno.ENODEV, "the camera has been unplugged")
            if fault not in (_native.FAULT_DROP, _native.FAULT_STALL):
                return start

    def capture(self) -> Frame:
        """Runs the chips to the next frame that no fault loses. That costs little until a picture
        is asked for."""
        with self._lock:
            self._turn += 1
            self._rests_at = None
            start = self._advance()
            if self._captures_to_array == 0:
                raster = None if self._array is None else self._raster_of(self._array)
                library.ccdtg_py_camera_set_picture(self._handle, raster)
            self._captures_to_array = 0 if self._captures_to_array == 1 else None
            known = Handle(library.ccdtg_py_frame_new(self._handle), library.ccdtg_py_frame_free)
            return Frame(self, start, known)

    def __iter__(self) -> Iterator[Frame]:
        """Captures for ever."""
        while True:
            yield self.capture()

    @staticmethod
    def _seek(handle: Handle, sequence: int) -> None:
        if not library.ccdtg_camera_seek(handle, whole("the frame", sequence, 0, 2**63)):
            raise SettingError(f"frame {sequence} lies more than 146 years into the stream")

    def seek(self, sequence: int) -> None:
        """Makes that frame the next, as if the latest settings had always held. It forgets
        the strobes, words, pins and faults that are not a script's."""
        with self._lock:
            self._seek(self._handle, sequence)
            self._turn += 1
            self._rests_at = sequence
            if self._captures_to_array:
                self._captures_to_array = 0

    @property
    def next_time_ns(self) -> int:
        """When the next frame starts."""
        with self._lock:
            return int(library.ccdtg_camera_next_time_ns(self._handle))

    @property
    def exposure_ns(self) -> int:
        """What the last write that the chips have seen comes to."""
        with self._lock:
            return int(library.ccdtg_camera_exposure_ns(self._handle))

    def _time_of_write(self, time_ns: Optional[int]) -> int:
        self._rests_at = None
        if time_ns is None:
            return _native.NOW
        return whole("time_ns", time_ns, -_LATEST_NS, _LATEST_NS)

    def flash(self, luminance_seconds: float, time_ns: int) -> None:
        """Fires a strobe at that time, in which the scene's white gives so many cd s/m2."""
        if not luminance_seconds >= 0:
            raise SettingError(f"luminance_seconds is 0 or more, not {luminance_seconds}")
        with self._lock:
            at_ns = self._time_of_write(whole("time_ns", time_ns, -_LATEST_NS, _LATEST_NS))
            library.ccdtg_camera_flash(self._handle, at_ns, luminance_seconds)

    def fire(self, fault: str) -> None:
        """Starts a fault with the next frame, as a script does: "drop 5", "corrupt 2", "stall 2s"
        or "unplug"."""
        with self._lock:
            call(library.ccdtg_camera_fire, self._handle, _settings.encode(fault))
            self._rests_at = None

    def write_word(self, word: int, time_ns: Optional[int] = None) -> None:
        """Clocks a word into the timing chip's serial port, at that time or else now."""
        with self._lock:
            call(library.ccdtg_camera_write_word, self._handle,
                 whole("the word", word, 0, 2**64 - 1), self._time_of_write(time_ns))

    def set_pin(self, name: str, high: bool, time_ns: Optional[int] = None) -> None:
        """Drives an input pin, by its data sheet name, from that time or else from now."""
        with self._lock:
            call(library.ccdtg_camera_set_pin, self._handle, _settings.encode(name), bool(high),
                 self._time_of_write(time_ns))

    def __getstate__(self) -> dict[str, Any]:
        """Its settings and its array. The copy starts at frame 0."""
        with self._lock:
            return {"settings": self._given, "array": self._array}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Camera.__init__(self, **state["settings"])
        if state["array"] is not None:
            self.scene = state["array"]

    def __repr__(self) -> str:
        words = (f"{name.replace('-', '_')}={text!r}" for name, text in self._given.items())
        return f"ccdtg.Camera({', '.join(words)})"
