import copy
import itertools
import json
import multiprocessing
import pickle
import subprocess
import threading
from fractions import Fraction

import ccdtg
import numpy as np
import pytest
from conftest import ccdtg_command, read_png
from PIL import Image

CAMERAS = [{}, {"mode": "draft", "shutter": "1/500", "preset": "realistic"},
           {"sensor": "icx039", "area": "picture", "analog_clamp": True, "statistics": True}]


@pytest.mark.parametrize("settings", CAMERAS)
def test_a_frame_is_what_the_command_writes(settings, tmp_path):
    options = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    camera = ccdtg.Camera(**settings)
    camera.seek(5)
    frame = camera.capture()
    for output in "raw", "processed", "truth", "truth-linear":
        ccdtg_command("capture", "-o", tmp_path / output, "--first=5", "--output", output, *options)
        written = read_png(tmp_path / output / "frame-000005.png", 1 if output == "raw" else 3)
        assert np.array_equal(getattr(frame, output.replace("-", "_")), written)
    assert frame.facts == json.loads((tmp_path / "raw/frame-000005.json").read_text())


def test_every_setting_is_a_keyword():
    table = ccdtg.settings()
    options = ccdtg_command("capture", "--help-camera").stdout
    assert len(table) == options.count("=VALUE") > 70
    camera = ccdtg.Camera(**{name: row.default for name, row in table.items()})
    assert np.array_equal(camera.capture().raw, ccdtg.Camera().capture().raw)
    assert "icx252aq" in table["sensor"].choices and table["gain"].maximum == 36


def test_values_may_be_of_pythons_own_types(small_sensor):
    camera = ccdtg.Camera(sensor_location=small_sensor, shutter=Fraction(1, 500), seed=np.int64(3),
                          gain=np.float32(1.5), effects=["prnu", "smear"], wb_mode="manual",
                          wb_gains=np.array([2, 1, 1.5]), analog_clamp=np.True_, flat_color=0xFF00)
    assert [camera.get(name) for name in ("exposure_time", "seed", "gain", "effects")] == [
        2_000_000, 3, 1.5, "prnu+smear"]
    assert camera.get("wb_gains") == [2, 1, 1.5] and camera.get("analog_clamp") is True
    assert camera.capture().facts["cfa"] == "G R/B G"


@pytest.mark.parametrize("settings, kind, message", [
    ({"gian": 3}, ValueError, "gian"),
    ({"gain": 99}, ValueError, "36"),
    ({"gain": "3\0"}, ValueError, "null"),
    ({"sensor": "icx057ak", "mode": "draft"}, ValueError, "has no mode draft"),
    ({"scene_location": "missing.png"}, OSError, "missing.png"),
    ({"scene": np.zeros((4, 4), int)}, ValueError, "int64"),
    ({"scene": np.zeros((3, 40, 40), np.uint8)}, ValueError, "shape"),
    ({"scene": np.full((4, 4), np.nan)}, ValueError, "NaN")])
def test_a_wrong_setting_raises_and_changes_nothing(settings, kind, message):
    with pytest.raises(kind, match=message):
        ccdtg.Camera(**settings)
    camera, untouched = ccdtg.Camera(), ccdtg.Camera()
    camera.capture()
    with pytest.raises(ccdtg.Error, match=message):
        camera.set(luminance=5, **settings)
    untouched.seek(2)
    camera.capture()
    assert np.array_equal(camera.capture().raw, untouched.capture().raw)


def test_a_change_is_as_late_as_on_hardware_once_frames_run():
    camera = ccdtg.Camera()
    camera.set(mode="draft", gain=3)
    assert camera.capture().facts["gain"] == 3
    camera.set(gain=6, shutter="1/1000")
    facts = [frame.facts for frame in list(itertools.islice(camera, 3))]
    assert [each["gain"] for each in facts] == [3, 6, 6]
    assert [round(each["exposure-time"] / 1e6) for each in facts] == [4, 4, 1]


def test_arrays_outlast_their_frame_and_a_late_picture_is_refused():
    camera = ccdtg.Camera()
    first = camera.capture()
    kept = first.raw.copy()
    second = camera.capture()
    assert not np.array_equal(second.raw, kept) and np.array_equal(first.raw, kept)
    with pytest.raises(ccdtg.StaleFrameError, match="frame 0"):
        first.truth
    camera.seek(1)
    camera.capture()
    with pytest.raises(ccdtg.StaleFrameError):
        second.processed
    del camera
    assert first.facts["sequence"] == 0 and len(first.facts["regions"]) >= 24


def test_an_array_is_the_scene_that_its_file_would_be(photos):
    array = np.array(Image.open(photos / "coffee.png"))
    from_file = ccdtg.Camera(scene_location=photos / "coffee.png")
    camera = ccdtg.Camera()
    before = camera.capture()
    from_file.capture()
    for given in array, array.astype(">u2") * 257, array[..., ::-1].copy()[..., ::-1]:
        camera.scene = given
        if given is array:
            assert np.array_equal(before.raw, ccdtg.Camera().capture().raw)
        assert np.array_equal(camera.capture().raw, from_file.capture().raw)
    camera.scene = "chart"
    assert np.array_equal(camera.capture().raw, from_file.capture().raw)
    assert len(camera.capture().facts["regions"]) == 24


def test_floats_are_linear_light_and_may_exceed_white():
    camera = ccdtg.Camera(sensor="icx039", effects="none", area="picture", luminance=100)
    levels = []
    for light in 0.25, 1, 4:
        camera.scene = np.full((3, 4), light, float)
        frame = camera.capture()
        levels.append(frame.raw.mean() - frame.facts["black-level"])
    assert np.allclose(levels, np.array([0.25, 1, 4]) * levels[1], rtol=0.02)


@pytest.mark.parametrize("lens", [{}, {"olpf": 0.001}])
def test_scene_fit_pixel_puts_one_pixel_on_one_photosite(small_sensor, lens):
    scene = np.zeros((11, 20), np.float32)
    scene[3, 5] = 1
    frame = ccdtg.Camera(sensor_location=small_sensor, scene=scene, scene_fit="pixel", f_number=0.5,
                         luminance=20, scene_shift_x=7, scene_shift_y=-2, **lens).capture()
    green = frame.truth_linear[..., 1] - float(frame.facts["black-level"])
    place = (240 - 11) // 2 + 3 - 2, (320 - 20) // 2 + 5 + 7
    assert green[place] > 0.99 * green.sum() > 1000
    raw = frame.raw[8:248, 8:328]
    assert np.unravel_index(raw.argmax(), raw.shape) == place


def test_a_strobe_lights_the_frame_whose_exposure_it_falls_in(small_sensor):
    camera = ccdtg.Camera(sensor_location=small_sensor, scene="flat", luminance=0, shutter="off",
                          effects="none", area="picture")
    camera.flash(706 / 250, camera.next_time_ns + 10_000_000)
    greens = [frame.raw[0, 0] - frame.facts["black-level"] for frame in itertools.islice(camera, 3)]
    assert greens[0] == greens[2] == 0 and greens[1] == pytest.approx(19200, rel=0.01)


def test_words_and_pins_reach_the_chips():
    camera = ccdtg.Camera()
    camera.write_word(0x4E6, 5_000_000)
    assert [frame.facts["exposure-time"] for frame in itertools.islice(camera, 2)] == [
        4_000_141, 2_016_141]
    camera.set_pin("HTSG", False)
    camera.capture()
    assert not camera.capture().facts["valid"]
    with pytest.raises(ccdtg.SettingError, match="NOPE"):
        camera.set_pin("NOPE", True)
    with pytest.raises(ccdtg.SettingError, match="word"):
        camera.write_word(2**64 + 0x4E6)


def test_a_camera_pickles_as_its_settings(small_sensor, monkeypatch):
    monkeypatch.chdir(small_sensor.parent)
    camera = ccdtg.Camera(sensor_location=small_sensor.name, preset="realistic", shutter="1/100")
    camera.set(exposure_time=1e6, gain=2)
    camera.set(shutter="1/500", gain=None)
    camera.scene = np.eye(8)
    first = camera.capture().raw
    stored = pickle.dumps(camera)
    monkeypatch.chdir("/")
    assert len(stored) < 1500
    for other in pickle.loads(stored), copy.deepcopy(camera):
        assert np.array_equal(other.capture().raw, first)


def test_other_threads_run_while_it_renders():
    frame = ccdtg.Camera(sensor="icx252aq", defocus=200).capture()
    rendering = threading.Thread(target=lambda: frame.raw)
    rendering.start()
    turns = 0
    while rendering.is_alive():
        rendering.join(0.0005)
        turns += 1
    assert turns > 20


def test_a_forked_process_can_go_on_with_a_threaded_camera():
    camera = ccdtg.Camera(n_threads=2)
    camera.capture().raw
    ccdtg.Camera(n_threads=3).capture().raw
    context = multiprocessing.get_context("fork")
    sums = context.Queue()
    child = context.Process(target=lambda: sums.put(camera.capture().raw.sum()), daemon=True)
    child.start()
    assert sums.get(timeout=60) == camera.capture().raw.sum()


def test_a_script_plays_as_in_the_command(tmp_path):
    script = tmp_path / "script.txt"
    script.write_text("40ms set gain=6\n80ms drop 2\n160ms corrupt\n200ms stall 80ms\n320ms unplug")
    with pytest.raises(subprocess.CalledProcessError):
        ccdtg_command("capture", "-o", tmp_path, "--count=20", "--script-location", script)
    camera = ccdtg.Camera(script_location=script)
    seen = []
    with pytest.raises(ccdtg.UnpluggedError):
        for frame in camera:
            seen.append((frame.sequence, frame.facts["gain"], frame.corrupted))
            written = read_png(tmp_path / f"frame-{frame.sequence:06}.png", 1)
            assert np.array_equal(frame.raw, written)
    assert seen == [(0, 0, False), (1, 6, False), (4, 6, True), (7, 6, False)]
    assert len(list(tmp_path.glob("*.png"))) == len(seen)
    camera.seek(0)
    with pytest.raises(AttributeError, match="set"):
        camera.gain = 6
    camera.fire("drop 1")
    assert camera.capture().sequence == 1
