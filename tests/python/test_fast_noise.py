"""noise=fast in whole frames. tests/sensor/test_noise.c has its histograms and spectra."""

import itertools

import ccdtg
import numpy as np
import pytest
from scipy import fft, stats

TEMPORAL = {"scene": "flat", "effects": "shot-noise+read-noise", "bit_depth": 16}


def noise_of(count, **settings):
    """Of each frame, with a variance of 1."""
    camera = ccdtg.Camera(sensor="icx039", area="picture", noise="fast", **TEMPORAL, **settings)
    frames = [camera.capture().raw.astype(float) for _ in range(count)]
    return [(frame - frame.mean()) / frame.std() for frame in frames]


def best_match(a, b):
    """The highest correlation at any shift, in standard errors. Chance stays below 6."""
    spectra = [fft.rfft2((x - x.mean()) / x.std()) for x in (a, b)]
    matches = fft.irfft2(spectra[0] * spectra[1].conj(), a.shape) / np.sqrt(a.size)
    if a is b:
        matches[0, 0] = 0
    return np.abs(matches).max()


@pytest.mark.parametrize("power", [1, 2])
def test_no_shift_of_a_frames_noise_or_of_its_square_matches_another(power):
    frames = [noise ** power for noise in noise_of(4) + noise_of(2, seed=1)]
    for a, b in itertools.combinations_with_replacement(frames, 2):
        assert best_match(a, b) < 6.3
    # Noise that came round again would show, even in a twentieth of the lines.
    reused = frames[1].copy()
    reused[:29] = np.roll(frames[0], (-100, 17), (0, 1))[:29]
    assert best_match(frames[0], reused) > 20


def test_every_column_has_the_same_variance():
    squares = np.concatenate(noise_of(8)) ** 2
    errors = (squares.mean(0) - 1) / np.sqrt(2 / len(squares))
    assert np.abs(errors).max() < 5 and errors.std() == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("settings", [
    {}, {"luminance": 2500}, {"mode": "draft", "preset": "realistic"},
    {"sensor_location": "icx205ak", "binning": 2, "nonlinearity": 20, "analog_clamp": True}])
def test_the_bytes_depend_on_no_crop_cpu_or_thread(settings, monkeypatch):
    def capture(**more):
        return ccdtg.Camera(**{"noise": "fast", "n_threads": 1, **settings, **more}).capture()

    whole = capture()
    x, y, width, height = (whole.facts[f"picture-{name}"] for name in ("x", "y", "width", "height"))
    assert np.array_equal(capture(area="picture").raw, whole.raw[y:y + height, x:x + width])
    assert np.array_equal(capture(n_threads=5).raw, whole.raw)
    assert np.mean(capture(noise="exact").raw != whole.raw) > 0.3
    for cpu in "plain", "baseline", "avx2":
        monkeypatch.setenv("CCDTG_CPU", cpu)
        assert np.array_equal(capture().raw, whole.raw)


@pytest.mark.parametrize("sigmas", [-30, -7, -5, -2, 0, 2, 10])
def test_the_variance_falls_through_saturation_as_that_of_a_clipped_draw(sigmas):
    # 12 uV for each electron, and 20 electrons of read noise.
    camera = {"sensor": "icx039", "area": "picture", "saturation": 120, **TEMPORAL}
    clean = ccdtg.Camera(**{**camera, "effects": "none", "luminance": 100}).capture()
    e_per_code = clean.facts["millivolts-per-code"] / 0.012
    e_per_nit = (clean.raw.mean() - clean.facts["black-level"]) * e_per_code / 100
    mean_e = 10000 + 100 * sigmas
    raw = ccdtg.Camera(**camera, noise="fast", luminance=mean_e / e_per_nit).capture().raw
    counts = np.arange(5000, 13000)
    chances, held = stats.poisson.pmf(counts, mean_e), np.minimum(counts, 10000)
    expected = chances @ (held - chances @ held) ** 2 + 20 ** 2
    assert (raw * e_per_code).var() == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("settings", [{"read_noise": 7.9}, {"effects": "shot-noise"},
                                      {"effects": "read-noise"}, {"cds": False}])
def test_where_one_draw_would_be_wrong_the_bytes_are_the_exact_ones(settings):
    assert np.array_equal(ccdtg.Camera(noise="fast", **settings).capture().raw,
                          ccdtg.Camera(**settings).capture().raw)
