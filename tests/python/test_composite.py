"""Composite video against the standards' figures, and ccdtgtv against another encoder."""

import json
import subprocess

import ccdtg
import numpy as np
import pytest
from conftest import ccdtg_command
from scipy import signal

# Samples a second and a frame, lines, the stored width, the screen, and 16-bit codes for each volt.
PAL = dict(hz=17734475, samples=709379, lines=625, width=1135, screen=(576, 768), scale=53760,
           blanking=16384, sync_v=-0.3, white_v=0.7, black_v=0, burst_v=0.3, first_sync=9.5)
NTSC = dict(hz=4 * 315e6 / 88, samples=477750, lines=525, width=910, screen=(480, 640),
            scale=50176, blanking=15360, sync_v=-40 / 140, white_v=100 / 140, black_v=7.5 / 140,
            burst_v=40 / 140, first_sync=17.367)
STANDARDS = {"pal": PAL, "ntsc": NTSC}
both_standards = pytest.mark.parametrize("name", STANDARDS)


def volts_of(name, frames=1, **settings):
    standard = STANDARDS[name]
    camera = ccdtg.Camera(output="composite", standard=name, effects="none", **settings)
    codes = [camera.capture().composite.ravel()[:standard["samples"]] for _ in range(frames)]
    return (np.concatenate(codes).astype(float) - standard["blanking"]) / standard["scale"]


def crossings(volts, level):
    """The falls through a level and the rises after them, in samples."""
    places = np.flatnonzero(np.diff(volts < level))
    exact = places + (level - volts[places]) / (volts[places + 1] - volts[places])
    return exact[0::2], exact[1::2]


def sync_pulses(name, volts):
    """Their starts in samples, and their widths in microseconds."""
    falls, rises = crossings(volts, STANDARDS[name]["sync_v"] / 2 * 1.1)
    return falls[:len(rises)], (rises - falls[:len(rises)]) / STANDARDS[name]["hz"] * 1e6


def burst_of(name, volts, line):
    """As a phasor: its peak to peak, and its phase against a subcarrier that rises through zero at
    the first sync of all."""
    standard = STANDARDS[name]
    start = standard["first_sync"] + line * standard["samples"] / standard["lines"]
    places = int(start + 6.1e-6 * standard["hz"]) + np.arange(20)
    angles = (places - standard["first_sync"]) * np.pi / 2
    return 4 * np.mean(volts[places] * (np.sin(angles) + 1j * np.cos(angles)))


@both_standards
def test_levels_and_line_timing_are_the_standards(name):
    standard = STANDARDS[name]
    per_us = standard["hz"] / 1e6
    volts = volts_of(name, scene="flat", luminance=2000)
    start = standard["first_sync"] + 100 * standard["samples"] / standard["lines"]
    line = volts[int(start - 3 * per_us):int(start + 20 * per_us)]
    zero = start - int(start - 3 * per_us)

    def at(microseconds):
        return line[int(zero + microseconds * per_us)]

    assert at(2) == pytest.approx(standard["sync_v"], abs=1e-3)
    assert at(-0.7) == at(8.7) == 0
    assert at(15) == pytest.approx(standard["white_v"], abs=2e-3)
    assert volts_of(name, scene="dark")[int(start + 30 * per_us)] == pytest.approx(
        standard["black_v"], abs=2e-3)

    (fall,), (rise,) = crossings(line[:int(zero + 5.1 * per_us)], standard["sync_v"] / 2)
    assert fall == pytest.approx(zero, abs=0.05)
    assert (rise - fall) / per_us == pytest.approx(4.7, abs=0.1)
    (dark,), (light,) = crossings(line, standard["white_v"] / 2)
    assert (fall - dark) / per_us == pytest.approx(1.5, abs=0.3 if name == "pal" else 0.1)
    assert (light - dark) / per_us == pytest.approx(12 if name == "pal" else 10.9, abs=0.2)
    edge = [crossings(line[:int(zero + per_us)], standard["sync_v"] * share)[0][0]
            for share in (0.1, 0.9)]
    assert np.diff(edge)[0] / per_us == pytest.approx(0.2 if name == "pal" else 0.14, abs=0.05)

    envelope = np.hypot(line[:-1], line[1:])[int(zero + 5.1 * per_us):int(zero + 9 * per_us)]
    inside = np.flatnonzero(envelope > standard["burst_v"] / 4)
    assert 5.1 + inside[0] / per_us == pytest.approx(5.6 if name == "pal" else 5.3, abs=0.1)
    assert len(inside) / 4 == pytest.approx(10 if name == "pal" else 9, abs=0.5)


@pytest.mark.parametrize("name, sensor, first, count",
                         [("pal", "icx057ak", 0, 5), ("ntsc", "icx056ak", 6, 6),
                          ("pal", "icx039", 0, 5)])
def test_each_field_has_its_equalising_and_broad_pulses(name, sensor, first, count):
    standard = STANDARDS[name]
    starts, widths = sync_pulses(name, volts_of(name, 2, sensor=sensor, scene="dark"))
    halves = (starts - standard["first_sync"]) * 2 * standard["lines"] / standard["samples"]
    assert np.abs(halves - np.round(halves)).max() < 0.002
    seen = dict(zip(np.round(halves).astype(int), widths))
    for half in range(4 * standard["lines"]):
        since_broad = (half - first + count) % standard["lines"] - count
        if 0 <= since_broad < count:
            assert seen[half] == pytest.approx(27.2, abs=0.25)
        elif since_broad < 2 * count:
            assert seen[half] == pytest.approx(2.35, abs=0.15)
        else:
            assert seen.get(half, 0) == pytest.approx(0 if half % 2 else 4.8, abs=0.2)


def test_the_cxd1261ar_has_no_subcarrier():
    volts = volts_of("pal", sensor="icx039", scene="bars")
    assert burst_of("pal", volts, 100) == 0
    line = volts[100 * 1135:101 * 1135]
    assert np.abs(np.diff(line[330:380])).max() < 0.005 < np.ptp(line[200:1100])


def test_pal_has_its_swinging_burst_and_its_eight_fields():
    volts = volts_of("pal", 5, scene="flat", flat_color="#c04040")
    # The standard's first lines without a burst in the four fields, counted from 1.
    gaps = [623 - 625, 310, 622, 625 + 311]
    for line in range(4 * 625):
        burst = burst_of("pal", volts, line)
        if any((line + 1 - gap) % 1250 < 9 for gap in gaps):
            assert abs(burst) < 1e-3, line
        else:
            assert abs(burst) == pytest.approx(0.3, rel=0.01), line
            assert np.degrees(np.angle(burst)) == pytest.approx(-135 if line % 2 else 135, abs=1)
    frames = volts.reshape(5, -1)
    assert [np.abs(frames[0] - other).max() < 1e-4 for other in frames[1:]] == [0, 0, 0, 1]


def test_ntsc_has_its_burst_at_180_degrees_and_its_four_fields():
    volts = volts_of("ntsc", 3, scene="flat", flat_color="#c04040")
    for line in range(2 * 525):
        burst = burst_of("ntsc", volts, line)
        if line % 525 < 9 or 263 <= line % 525 < 272:
            assert abs(burst) < 1e-3, line
        else:
            assert burst == pytest.approx(-40 / 140, abs=0.005), line
    frames = volts.reshape(3, -1)
    assert [np.abs(frames[0] - other).max() < 1e-4 for other in frames[1:]] == [0, 1]


@both_standards
def test_a_colour_has_the_standards_luma_and_chroma(name):
    standard = STANDARDS[name]
    settings = dict(scene="flat", flat_color="#b05030")
    picture = ccdtg.Camera(standard=name, effects="none", **settings).capture().processed
    red, green, blue = picture[200:300, 200:300].mean((0, 1)) / 65535
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    swing = standard["white_v"] - standard["black_v"]
    volts = volts_of(name, **settings)
    for line in 100, 101:
        places = int((line + 0.5) * standard["samples"] / standard["lines"]) + np.arange(40)
        angles = (places - standard["first_sync"]) * np.pi / 2
        sign = -1 if name == "pal" and line % 2 else 1
        expected = standard["black_v"] + swing * (
            luma + 0.493 * (blue - luma) * np.sin(angles)
            + sign * 0.877 * (red - luma) * np.cos(angles))
        assert np.abs(volts[places] - expected).max() < 0.005


def script_volts(tmp_path, text, frames):
    (tmp_path / "script").write_text(text)
    return volts_of("pal", frames, scene="dark", script_location=tmp_path / "script")


def test_an_external_reset_moves_the_sync(tmp_path):
    volts = script_volts(tmp_path, "0 EXT high\n10ms HR low\n+2us HR high", 1)
    starts = sync_pulses("pal", volts)[0] / PAL["hz"] * 1e6
    phases = (starts - starts[starts > 9000][0] + 32) % 64 - 32
    # HD falls 3.2 us before HR, which comes 16 us into a line.
    assert np.allclose(phases[(starts > 2000) & (starts < 9800)], 0, atol=0.01)
    assert np.allclose(phases[(starts > 9900) & (starts < 18000)], 16 - 3.2, atol=0.05)


def test_a_stopped_clock_leaves_no_sync(tmp_path):
    volts = script_volts(tmp_path, "50ms CLP3 low\n50ms CLP2 low\n50ms GM high", 4)
    starts = sync_pulses("pal", volts)[0] / PAL["hz"]
    assert 0.0495 < starts[-1] < 0.05 and np.ptp(volts[2 * PAL["samples"]:]) == 0


def watch(tmp_path, source, name, options=""):
    subprocess.run(f"gst-launch-1.0 -q {source} ! ccdtgtv {options} ! video/x-raw,format=RGB ! "
                   f"filesink location={tmp_path}/screen", shell=True, check=True)
    return np.fromfile(tmp_path / "screen", np.uint8).reshape(-1, *STANDARDS[name]["screen"], 3)


def watch_codes(tmp_path, codes, name, height, options=""):
    width = STANDARDS[name]["width"]
    codes.round().clip(0, 65535).astype("<u2").tofile(tmp_path / "signal")
    return watch(tmp_path, f"filesrc location={tmp_path}/signal ! rawvideoparse format=gray16-le "
                 f"width={width} height={height} plane-strides='<{2 * width}>'", name, options)


def bars_of(picture, rows):
    width = picture.shape[1]
    return np.array([picture[rows, int((k + 0.35) * width / 8):int((k + 0.65) * width / 8)]
                     .mean((0, 1)) for k in range(8)])


# 75 % bars, with a full white.
BARS = np.array([[4 / 3] * 3, [1, 1, 0], [0, 1, 1], [0, 1, 0], [1, 0, 1], [1, 0, 0], [0, 0, 1],
                 [0, 0, 0]]) * 191.25


@both_standards
@pytest.mark.parametrize("kind", ["notch", "comb"])
def test_the_monitor_decodes_the_bars_of_hacktv(name, kind, tmp_path):
    standard = STANDARDS[name]
    frames = 4
    count = round(frames * standard["samples"] / standard["hz"] * 13.5e6)
    made = subprocess.run(f"hacktv -m {name} -s 13500000 -G 1 -t float -o file:- test:colourbars"
                          f" | head -c {4 * count}", shell=True, capture_output=True).stdout
    volts = signal.resample(np.frombuffer(made, np.float32), frames * standard["samples"])
    # Any phase, any gain and any offset must do.
    codes = np.roll(volts, 123457) * 30000 + 20000
    screen = watch_codes(tmp_path, codes, name, standard["lines"], f"filter={kind}")[2]
    rows = slice(len(screen) * 40 // 100, len(screen) * 55 // 100)
    assert np.abs(bars_of(screen, rows) - BARS).max() < 0.02 * 255


@pytest.mark.parametrize("name, sensor", [("pal", "icx057ak"), ("ntsc", "icx056ak"),
                                          ("pal", "icx039"), ("ntsc", "icx038")])
def test_the_monitors_first_picture_is_the_cameras(name, sensor, tmp_path):
    camera = ccdtg.Camera(sensor=sensor, scene="bars", effects="none", luminance=370)
    picture = camera.capture().processed / 257
    if sensor in ("icx039", "icx038"):
        picture = np.repeat(picture @ [[0.299], [0.587], [0.114]], 3, 2)
    screen = watch(tmp_path, f"ccdtgsrc output=composite sensor={sensor} scene=bars effects=none "
                   "luminance=370 num-buffers=1", name)[0]
    for rows in slice(8, 16), slice(-16, -8):
        assert np.abs(bars_of(screen, rows) - bars_of(picture, rows)).max() < 0.02 * 255


def test_the_monitor_has_the_picture_in_its_place_and_shape(tmp_path):
    for name in STANDARDS:
        screen = watch(tmp_path, f"ccdtgsrc output=composite standard={name} scene=highlight "
                       "effects=none luminance=8 num-buffers=1", name)[0]
        rows, columns = np.nonzero(screen[..., 1] > 128)
        assert np.ptp(rows) == pytest.approx(np.ptp(columns), rel=0.05)
        assert np.ptp(rows) == pytest.approx(len(screen) / 10, rel=0.05)
        assert (rows.mean(), columns.mean()) == pytest.approx(np.divide(screen.shape[:2], 2), abs=5)


def test_a_comb_keeps_the_fine_stripes_that_a_notch_takes_for_colour(tmp_path):
    codes = ccdtg.Camera(output="composite", standard="ntsc", scene="flat", luminance=200,
                         effects="none").capture().composite.astype(float)
    codes[30:250, 300:800] += 5000 * np.cos(np.arange(500) * np.pi / 2)
    notch, comb = (watch_codes(tmp_path, codes, "ntsc", 526,
                               f"filter={kind}")[0, 100:400:2, 200:500]
                   .astype(float) for kind in ("notch", "comb"))
    assert np.ptp(notch, axis=2).mean() > 30 and notch[..., 1].std(axis=1).mean() < 3
    assert np.ptp(comb, axis=2).mean() < 2 and comb[..., 1].std(axis=1).mean() > 20


def test_the_same_bytes_come_on_every_cpu_and_after_a_seek(tmp_path, monkeypatch):
    camera = ccdtg.Camera(output="composite")
    frames = [camera.capture().composite for _ in range(3)]
    monkeypatch.setenv("CCDTG_CPU", "plain")
    ccdtg_command("capture", "-f", "tbc", "-o", tmp_path, "--first=1", "--count=2")
    assert np.array_equal(np.fromfile(tmp_path / "video.tbc", "<u2"), np.ravel(frames[1:]))


def test_a_tbc_file_has_the_json_that_ld_decode_reads(tmp_path):
    ccdtg_command("capture", "-f", "tbc", "-o", tmp_path, "--standard=ntsc", "--first=1", "-n", 3)
    described = json.loads((tmp_path / "video.tbc.json").read_text())
    video = described["videoParameters"]
    assert (video["system"], video["fieldWidth"], video["fieldHeight"]) == ("NTSC", 910, 263)
    assert (video["black16bIre"], video["white16bIre"]) == (18048, 51200)
    assert (tmp_path / "video.tbc").stat().st_size == 2 * 910 * 263 * 6
    fields = described["fields"]
    assert [field["seqNo"] for field in fields] == [1, 2, 3, 4, 5, 6]
    assert [field["isFirstField"] for field in fields] == [True, False] * 3
    assert [field["fieldPhaseID"] for field in fields] == [3, 4, 1, 2, 3, 4]


def test_the_trace_has_the_frames_samples(tmp_path):
    ccdtg_command("trace", "--signals=CVBS", "--lines=103", "--effects=none", "-o",
                  tmp_path / "a.csv")
    times, volts = np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1)[1:-1].T
    # Line 1 is the trace's line 3, and its sync falls 23 CL after HD.
    places = (times / 1e9 - 3 * 64e-6 - 23 / 14187500) * PAL["hz"] + PAL["first_sync"]
    assert len(volts) >= 1134
    assert np.abs(volts - volts_of("pal")[places.round().astype(int)]).max() < 1e-4


def test_other_cameras_say_that_they_have_none():
    with pytest.raises(ccdtg.SettingError, match="icx252aq has no composite output"):
        ccdtg.Camera(sensor="icx252aq", output="composite")
    with pytest.raises(ccdtg.ImageError, match="output=composite"):
        ccdtg.Camera().capture().composite
