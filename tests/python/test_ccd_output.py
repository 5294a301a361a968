"""The CCD's output, as a sampler of the test's own reads it from a trace."""

import re

import ccdtg
import numpy as np
import pytest
from conftest import ccdtg_command

PROGRESSIVE = "[sensor]\nname=small\ntiming=progressive\nwidth=320\nheight=240\nframe-rate=50"


def trace(tmp_path, signals, lines, **settings):
    options = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    ccdtg_command("trace", "--signals", signals, "--lines", lines, "-o", tmp_path / "a.csv",
                  *options)
    return np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)


def ends_of(rows, name):
    """The rows in which a pulse ends. Pins whose names start with X are active low."""
    active = rows[name] == (not name.startswith("X"))
    return 1 + np.flatnonzero(active[:-1] & ~active[1:])


def double_sample(rows, shp="XSHP", shd="XSHD"):
    """Millivolts, for each end of SHD and the end of SHP before it."""
    precharges, data = ends_of(rows, shp), ends_of(rows, shd)
    data = data[data > precharges[0]]
    return 1000 * (rows["VOUT"][precharges[np.searchsorted(precharges, data) - 1]]
                   - rows["VOUT"][data])


def raw_millivolts(**settings):
    frame = ccdtg.Camera(**settings).capture()
    per_sample = frame.facts["millivolts-per-code"]
    return (frame.raw.astype(float) - frame.facts["black-level"]) * per_sample, 16 * per_sample


def error_in_codes(millivolts, **settings):
    """Against the line of the raw frame that is most like some stretch of these samples."""
    raw, step = raw_millivolts(**settings)
    # A video sensor's last column may be no pixel, and only make the width even.
    raw = raw[:, :-1]
    stretches = np.lib.stride_tricks.sliding_window_view(millivolts, raw.shape[1])[:300]
    likeness = stretches @ raw.T - (raw ** 2).sum(1) / 2 - (stretches ** 2).sum(1)[:, None] / 2
    start, line = np.unravel_index(likeness.argmax(), likeness.shape)
    return np.abs(stretches[start] - raw[line]).max() / step


@pytest.mark.parametrize("pulses, lines, settings", [
    ("XSHP,XSHD", "100-101", {}),
    ("XSHP,XSHD", "450-451", {"standard": "ntsc", "gain": 6, "row_noise": 40, "nonlinearity": 5}),
    ("XSHP,XSHD", "315-316", {"luminance": 5, "shp_delay": 4, "shd_delay": -20}),
    ("SHP,SHD", "200-201", {"sensor": "icx039", "mode": "frame"}),
    ("XSHP,XSHD", "1300-1301", {"mode": "frame"}),
    ("XSHP,XSHD", "100-101", {"mode": "draft"}),
    ("XSHP,XSHD", "100-101", {"noise": "fast", "nonlinearity": 10}),
    ("XSHP,XSHD", "50-51", {"sensor_location": PROGRESSIVE}),
    ("XSHP,XSHD", "50-51", {"sensor_location": PROGRESSIVE, "binning": 2}),
])
def test_sampling_the_waveform_gives_the_raw_codes(pulses, lines, settings, tmp_path):
    if "sensor_location" in settings:
        (tmp_path / "small.ini").write_text(PROGRESSIVE)
        settings = {**settings, "sensor_location": tmp_path / "small.ini"}
    rows = trace(tmp_path, f"VOUT,{pulses}", lines, **settings)
    millivolts = double_sample(rows, *pulses.split(","))
    assert error_in_codes(millivolts, **settings) < 0.51
    assert error_in_codes(millivolts, **settings, seed=1) > 3


def test_a_single_sample_against_the_dc_level_gives_the_codes_without_cds(tmp_path):
    rows = trace(tmp_path, "VOUT,XSHD", "100-101", cds=False)
    assert error_in_codes(1000 * (10 - rows["VOUT"][ends_of(rows, "XSHD")]), cds=False) < 0.51


@pytest.mark.parametrize("settings", [
    {}, {"analog_clamp": True, "sensor_temperature": 80}, {"cds": 0}])
def test_cds_is_the_signal_that_the_adc_converts(settings, tmp_path):
    rows = trace(tmp_path, "CDS,XSHD", "100-101", **settings)
    assert error_in_codes(1000 * rows["CDS"][ends_of(rows, "XSHD")], **settings) < 0.51


def test_a_pixel_has_its_three_levels_and_a_line_its_black_pixels(tmp_path):
    rows = trace(tmp_path, "VOUT,RG,XSHP,XSHD", "100-101", scene="flat", effects="none")
    assert np.allclose(rows["VOUT"][ends_of(rows, "RG")], 10.4)
    assert np.allclose(rows["VOUT"][ends_of(rows, "XSHP")], 10)
    kinds = "".join("L" if level > 100 else "0" if abs(level) < 0.01 else "?"
                    for level in double_sample(rows))
    # The data sheet has 16 dummy pixels, 7 black ones, 500 lit ones and 30 black ones.
    assert re.search("L0{53}L{500}0{53}L", kinds)


def test_vcd_has_a_real_variable_and_svg_a_curve(tmp_path):
    for kind in "vcd", "svg":
        ccdtg_command("trace", "--signals=VOUT,RG", "--lines=100", "--zoom=20-20.5",
                      "--effects=none", "-o", tmp_path / f"a.{kind}")
    text = (tmp_path / "a.vcd").read_text()
    code = re.search(r"\$var real 64 (\S) VOUT \$end", text)[1]
    assert f"r10.400000 {code}\n" in text
    times = [int(time) for time in re.findall(r"^#(\d+)", text, re.M)]
    assert times == sorted(set(times)) and (times[0], times[-1]) == (6420000, 6420500)
    assert ">10.400 V<" in (tmp_path / "a.svg").read_text()


def test_a_delay_moves_its_pulse(tmp_path):
    def first_end_ns(name, **settings):
        rows = trace(tmp_path, "RG,XSHP,XSHD", "100", zoom="20-21", **settings)
        return (rows["time_ns"][ends_of(rows, name)[2]] - rows["time_ns"][ends_of(rows, "RG")[0]]
                ) % 105.73

    assert first_end_ns("XSHP", shp_delay=15) - first_end_ns("XSHP") == pytest.approx(15, abs=1.5)
    assert first_end_ns("XSHD", shd_delay=-30) - first_end_ns("XSHD") == pytest.approx(-30, abs=1.5)


def mean_millivolts(**settings):
    return raw_millivolts(scene="flat", effects="none", **settings)[0][100:200, 100:400].mean()


def dark_noise_e(**settings):
    """The video sensors give 12 microvolts for each electron."""
    return raw_millivolts(scene="dark", effects="read-noise", gain=12, **settings)[0].std() / 0.012


# A pixel lasts 105.7 ns. H1 falls 5.3 ns after SHP ends and 47.6 ns before SHD does, and RG rises
# 5.3 ns after that. A step takes 8 ns, with (1 - t / 8)^3 of it left after t.
@pytest.mark.parametrize("settings, gain", [
    ({"shp_delay": 5}, 1), ({"shp_delay": 9.29}, 0.125), ({"shp_delay": 20}, 0),
    ({"shd_delay": -39}, 1), ({"shd_delay": -43.58}, 0.875), ({"shd_delay": -48}, 0),
    ({"shd_delay": 9.29}, 0.125), ({"shp_delay": -30}, 1),
    ({"shd_delay": -35.08, "settling_time": 25}, 0.875)])
def test_a_misplaced_pulse_loses_gain(settings, gain):
    assert mean_millivolts(**settings) / mean_millivolts() == pytest.approx(gain, abs=0.003)


@pytest.mark.parametrize("settings, electrons", [
    ({}, 20), ({"shp_delay": -30}, np.hypot(20, 50)), ({"shp_delay": -30, "reset_noise": 0}, 20),
    ({"shd_delay": 20, "drift_noise": 0}, np.hypot(20, 50)),
    ({"cds": False, "drift_noise": 0}, np.hypot(20 / 2 ** 0.5, 50))])
def test_reset_noise_returns(settings, electrons):
    assert dark_noise_e(**settings) == pytest.approx(electrons, rel=0.02)


def test_without_cds_the_drift_draws_streaks_with_equal_power_in_each_octave():
    raw = raw_millivolts(scene="dark", effects="read-noise", gain=12, cds=False, reset_noise=0,
                         read_noise=0)[0]
    power = (np.abs(np.fft.rfft(raw[:, :512] * np.hanning(512))) ** 2).mean(0)
    octaves = [power[low:2 * low].sum() for low in (4, 8, 16, 32, 64)]
    assert max(octaves) / min(octaves) < 1.5
    assert raw.std() / 0.012 > 25


@pytest.mark.parametrize("ldad, own_share, is_noisy", [(0, 0.925, True), (1, 1, False),
                                                       (2, 1, True), (3, 1, True)])
def test_the_phase_of_adclk_counts_only_with_adc_timing(ldad, own_share, is_noisy):
    def shoot(**settings):
        camera = ccdtg.Camera(mode="draft", **settings)
        words = re.findall(r"0x[0-9A-F]+", ccdtg_command("timing", "--mode=draft").stdout)
        control = next(word for word in (int(text, 16) for text in words) if not word >> 8 & 3)
        camera.write_word(control & ~(3 << 36) | ldad << 36)
        return [camera.capture().raw for _ in range(4)][-1][50:200, 100:2000] / 16 - 256

    red = dict(scene="flat", flat_color="#ff0000", effects="none")
    ideal, timed = shoot(**red), shoot(adc_timing=True, **red)
    assert np.allclose(timed, own_share * ideal + (1 - own_share) * np.roll(ideal, 1, 1), atol=3)
    dark = dict(scene="dark", effects="read-noise", drift_noise=0, gain=6)
    ratio = shoot(adc_timing=True, **dark).std() / shoot(**dark).std()
    assert (ratio > 1.02) == is_noisy
    assert ldad != 3 or ratio == pytest.approx(np.sqrt(1 + 2 * 50 ** 2 / 12 ** 2), rel=0.03)


def test_the_clamp_measures_under_its_pulse_and_acts_on_the_lines_after():
    hot = dict(scene="dark", effects="dark-current", sensor_temperature=80, shutter="off",
               bit_depth=16)
    free, clamped = (ccdtg.Camera(analog_clamp=on, **hot).capture().raw[0::2].astype(float)
                     for on in (False, True))
    # CLP1 keeps 10 CK, or 3.3 pixels, inside each end of the black columns 507 to 536.
    black = free[:, 510:533].mean(1) - 4096
    held = np.convolve(black, [0, 0.8, 0.16, 0.04])[3:len(black)]
    assert np.abs((free - clamped)[3:] - held[:, None]).max() < 1.5 < np.abs(held - black[3:]).max()


@pytest.mark.parametrize("settings, message", [
    ({"mode": "draft", "shp_delay": 60}, "lasts 55.6 ns"), ({"adc_timing": True}, "no ADCLK")])
def test_what_the_chips_cannot_do_is_refused(settings, message):
    with pytest.raises(ccdtg.SettingError, match=message):
        ccdtg.Camera(**settings)
