import json

import ccdtg
import numpy as np
import pytest
from conftest import ccdtg_command
from skimage.metrics import peak_signal_noise_ratio


def test_the_isp_gives_the_processed_picture_and_takes_settings(small_sensor):
    for settings in {}, {"sensor_location": small_sensor}:
        frame = ccdtg.Camera(**settings).capture()
        assert np.array_equal(ccdtg.develop(frame.raw, frame.facts), frame.processed)
        cold = {"wb_mode": "temperature", "wb_temperature": 6000}
        assert np.array_equal(ccdtg.develop(frame.raw, frame.facts, **cold),
                              ccdtg.Camera(**settings, **cold).capture().processed)
    assert ccdtg.develop(frame.raw, frame.facts, gamma=False).mean() < 0.7 * frame.processed.mean()
    with pytest.raises(ccdtg.ImageError, match="shape"):
        ccdtg.develop(frame.raw[2:], frame.facts)
    with pytest.raises(ccdtg.ImageError, match="cfa"):
        ccdtg.develop(frame.raw, {**frame.facts, "cfa": None})


def test_score_agrees_with_scikit_image():
    frame = ccdtg.Camera().capture()
    truth, result = frame.truth, frame.processed
    assert ccdtg.score(truth, result, border=9)["psnr"] == pytest.approx(
        peak_signal_noise_ratio(truth[9:-9, 9:-9], result[9:-9, 9:-9]), abs=1e-6)
    assert ccdtg.score(truth, truth) == {"psnr": np.inf, "ssim": 1, "delta-e": 0}
    grey = np.full((16, 16, 3), 188, np.uint8)
    assert ccdtg.score(grey, np.full(grey.shape, 0.5029))["delta-e"] < 0.01
    with pytest.raises(ValueError, match="same area"):
        ccdtg.score(truth, result[1:])


def test_analyze_gives_the_commands_figures(tmp_path):
    frame = ccdtg.Camera(scene="edge").capture()
    ccdtg_command("capture", "-o", tmp_path, "--scene=edge", "--output=processed")
    printed = ccdtg_command("analyze", "edge", tmp_path / "frame-000000.png", "--json").stdout
    assert ccdtg.analyze("edge", frame.processed, frame.facts) == json.loads(printed)
    flat = np.full((200, 300), 0.25)
    assert ccdtg.analyze("flat", flat, region=(0, 0, 300, 200))["shading"] == pytest.approx(
        0, abs=1e-6)
    with pytest.raises(ValueError, match="raw mosaic"):
        ccdtg.analyze("edge", frame.raw, frame.facts)


def test_the_bench_measures_a_function_against_a_baseline(tmp_path):
    good = ccdtg.bench(ccdtg.develop, cases=["edge", "chart-a"], folder=tmp_path / "good")
    assert good["passed"] and (tmp_path / "good/report.html").exists()
    assert good["cases"]["edge"]["figures"] == good["cases"]["edge"]["reference"]
    assert good["cases"]["edge"]["figures"] == ccdtg.bench(cases="edge")["cases"]["edge"]["figures"]
    bad = ccdtg.bench(lambda raw, facts: ccdtg.develop(raw, facts, matrix=False),
                      cases="chart-a", baseline=tmp_path / "good/results.json")
    assert not bad["passed"] and "saturation" in bad["cases"]["chart-a"]["worse"]
    with pytest.raises(ValueError, match="replace the baseline"):
        ccdtg.bench(folder=tmp_path / "good", baseline=tmp_path / "good/results.json")


def test_the_bench_tells_of_a_functions_faults():
    uncropped = ccdtg.bench(lambda raw, facts: raw, cases="edge")
    assert "must write the picture area" in uncropped["cases"]["edge"]["failure"]
    with pytest.raises(ZeroDivisionError):
        ccdtg.bench(lambda raw, facts: 1 // 0, cases="edge")
