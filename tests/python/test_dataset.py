import os
import pickle
import shutil
import subprocess
import time

import ccdtg
import numpy as np
import pytest
from conftest import ccdtg_command, copy_photos, manifest_of
from PIL import Image

OPTIONS = ["--sensor=icx252aq", "--patch=64", "--vary", "gain=0..24", "--vary", "illuminant=a,d65"]
KEYWORDS = {"sensor": "icx252aq", "patch": 64,
            "vary": {"gain": (0, 24), "illuminant": ["a", "d65"]}}


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def whole(photos, tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    done = ccdtg_command("dataset", photos, "-o", folder, "--count=24", *OPTIONS)
    assert "samples: 24 of 24" in done.stderr and "--keep-level" in done.stderr
    return folder


def whole_frame(photos, record):
    camera = ccdtg.Camera(**record["settings"], scene_location=photos / record["source"])
    camera.seek(record["frames"][0])
    frame = camera.capture()
    side = record["facts"]["width"]
    area = slice(record["y"], record["y"] + side), slice(record["x"], record["x"] + side)
    return frame.raw[area].astype(int), frame.truth_linear[area].astype(int)


@pytest.mark.parametrize("settings", [
    {}, {"sensor": "icx039"}, {"sensor": "icx252aq", "second_illuminant": "f11", "defocus": 40},
    {"mode": "draft", "vignetting": 40, "crosstalk": 3, "row_noise": 20, "mains_frequency": 47},
    {"mode": "frame", "sensor": "icx057ak", "defect_rate": 3000, "corner_blur": 2},
    {"scene_fit": "fill"}, {"drive_faults": "few-h"}])
def test_a_patch_is_that_part_of_a_whole_cameras_frame(photos, settings):
    """Only a draw's rounding may differ, as the dark current's slope is summed in another order."""
    dataset = ccdtg.Dataset(photos, 3, patch=48, disable_effects="smear+blooming", **settings)
    for sample in map(dataset.sample, range(3)):
        raw, truth = whole_frame(photos, sample.record)
        assert np.array_equal(sample.truth, truth)
        assert np.mean(sample.raw != raw) < 0.002


def test_a_patch_has_the_lens_and_the_trails_of_its_place(photos):
    dataset = ccdtg.Dataset(photos, 6, patch=96, sensor="icx252aq", effects="none", olpf=1,
                            lateral_color=6, h_transfer_inefficiency=2e-4,
                            v_transfer_inefficiency=2e-4, vary={"distortion": [-20, 20]})
    for sample in map(dataset.sample, range(6)):
        raw, truth = whole_frame(photos, sample.record)
        assert np.abs(sample.truth - truth).mean() < 0.002 * (truth.mean() - 4096)
        assert np.abs(sample.raw - raw).mean() < 0.002 * (raw.mean() - 4096)


def test_smear_is_that_of_a_scene_like_the_patch(tmp_path):
    Image.new("L", (4200, 3200), 128).save(tmp_path / "grey.png")
    settings = {"patch": 32, "sensor": "icx252aq", "shutter": "1/4000", "smear": 0.05}
    sample = ccdtg.Dataset(tmp_path, effects="smear", scene_fit="fill", **settings).sample(0)
    clean = ccdtg.Dataset(tmp_path, effects="none", scene_fit="fill", **settings).sample(0)
    smear = whole_frame(tmp_path, sample.record)[0].mean() - clean.raw.mean()
    assert smear > 200 and sample.raw.mean() - clean.raw.mean() == pytest.approx(smear, rel=0.02)


def test_binning_and_a_slow_shutter_give_valid_aligned_patches(photos, small_sensor):
    dataset = ccdtg.Dataset(photos, 3, patch=32, burst=2, sensor_location=small_sensor, binning=2,
                            shutter="1/20", luminance=10, disable_effects="smear")
    for sample in map(dataset.sample, range(3)):
        raw, truth = whole_frame(photos, sample.record)
        assert np.mean(sample.raw[0] != raw) < 0.002 and np.array_equal(sample.truth, truth)
        assert sample.raw[1].mean() == pytest.approx(raw.mean(), rel=0.01)


def test_raw_samples_the_truth_in_one_phase(photos):
    dataset = ccdtg.Dataset(photos, 12, patch=30, sensor="icx252aq", effects="none")
    for raw, truth, record in map(dataset.sample, range(12)):
        assert record["facts"]["cfa"] == "R G/G B"
        channels = np.tile([[0, 1], [1, 2]], (15, 15))[..., None]
        assert np.abs(np.take_along_axis(truth, channels, 2)[..., 0] - raw.astype(int)).max() <= 16


def test_a_photo_is_not_enlarged(tmp_path):
    pixels = np.random.default_rng(1).integers(0, 2, (64, 64), np.uint8) * 255
    Image.fromarray(pixels).save(tmp_path / "noise.png")
    truth = ccdtg.Dataset(tmp_path, patch=64, sensor="icx252aq").sample(0).truth
    assert np.corrcoef(truth[..., 1].ravel(), pixels.ravel())[0, 1] > 0.995


def test_each_sample_and_each_frame_has_its_own_noise(tmp_path):
    Image.new("L", (140, 140), 180).save(tmp_path / "grey.png")
    settings = {"patch": 128, "burst": 2, "sensor": "icx039", "disable_effects": "shading"}
    frames = np.concatenate([raw for raw, _ in ccdtg.Dataset(tmp_path, 6, prnu=0, **settings)])
    assert np.abs(np.corrcoef(frames.reshape(12, -1)) - np.eye(12)).max() < 0.04
    record = ccdtg.Dataset(tmp_path, prnu=0, **settings).sample(0).record
    signal = frames.mean() - record["facts"]["black-level"]
    assert np.var(frames[0] - frames[1]) / 2 == pytest.approx(
        record["facts"]["noise-shot"] * signal + record["facts"]["noise-read"], rel=0.05)


def test_noise_is_fast_unless_it_is_set(photos):
    default, fast, exact = (ccdtg.Dataset(photos, patch=16, **settings).sample(0).raw
                            for settings in ({}, {"noise": "fast"}, {"noise": "exact"}))
    assert np.array_equal(default, fast) and not np.array_equal(default, exact)


def test_a_sample_has_its_own_device_only_if_asked(tmp_path):
    sensor = tmp_path / ".sensor.ini"
    sensor.write_text("[sensor]\ntiming=progressive\nwidth=64\nheight=64\nmosaic=none\n")
    Image.new("L", (64, 64), 180).save(tmp_path / "grey.png")
    for vary, likeness in ([], 1), (["seed"], 0):
        first, second = (raw.ravel() for raw, _ in ccdtg.Dataset(
            tmp_path, 2, patch=64, sensor_location=sensor, effects="prnu", vary=vary))
        assert np.corrcoef(first, second)[0, 1] == pytest.approx(likeness, abs=0.06)


def test_variations_cover_their_values_and_leave_each_other_alone(photos):
    vary = ["gain=0..24", "shutter=1/4000..1/250", "bit-depth=10..12", "wb-gains=1,1,1,2;2,1,1,1"]
    dataset = ccdtg.Dataset(photos, 200, patch=4, vary=vary)
    records = [dataset.sample(i).record for i in range(200)]
    drawn = [record["settings"] for record in records]
    gains = [settings["gain"] for settings in drawn]
    assert 0 <= min(gains) < 1 and 23 < max(gains) <= 24 and 10.5 < np.mean(gains) < 13.5
    assert 0.75e6 < np.median([record["facts"]["exposure-time"] for record in records]) < 1.3e6
    assert {settings["bit-depth"] for settings in drawn} == {10, 11, 12}
    assert {settings["wb-gains"] for settings in drawn} == {"1,1,1,2", "2,1,1,1"}
    alone = ccdtg.Dataset(photos, 9, patch=4, vary="gain=0..24")
    assert alone.sample(7).record["facts"]["gain"] == gains[7]


def test_keep_level_leaves_only_the_noise_to_the_gain(tmp_path):
    Image.new("L", (80, 80), 188).save(tmp_path / "grey.png")
    dataset = ccdtg.Dataset(tmp_path, 12, patch=64, sensor="icx039", keep_level=True,
                            effects="shot-noise",
                            vary=["gain=0,24", "shutter=1/2000..1/60", "f-number=2..8"])
    for raw, _, record in map(dataset.sample, range(12)):
        signal = raw.mean() - record["facts"]["black-level"]
        assert signal == pytest.approx(0.503 * record["facts"]["nominal-white"], rel=0.01)
        # The standard output is 200 mV, at 12 uV for each electron.
        electrons = 0.503 * 200 / 0.012 / 10 ** (record["settings"]["gain"] / 20)
        assert signal / raw.std() == pytest.approx(np.sqrt(electrons), rel=0.05)


def test_the_files_are_the_samples_on_the_fly(photos, whole):
    dataset = pickle.loads(pickle.dumps(ccdtg.Dataset(photos, 1000, **KEYWORDS)))
    records = manifest_of(whole)
    assert [record["raw"] for record in records] == [f"{i:06}-raw.npy" for i in range(24)]
    assert sorted(record["source"] for record in records) == sorted(8 * os.listdir(photos))
    for record in reversed(records):
        sample = dataset.sample(record["index"])
        assert sample.record == record
        for name in "raw", "truth":
            stored = np.load(whole / record[name])
            assert stored.dtype == np.uint16 and np.array_equal(stored, getattr(sample, name))


def test_gnu_parallel_gives_the_bytes_of_one_process(photos, whole, tmp_path):
    subprocess.run(["parallel", "--will-cite", "-j5", "ccdtg", "dataset", photos, "-o", tmp_path,
                    "--count=24", *OPTIONS, "--shard", "{}/5", ":::", *"12345"], check=True)
    assert files_in(tmp_path) == files_in(whole)


def test_dask_gives_the_bytes_of_one_process(photos, whole):
    from distributed import Client
    dataset = ccdtg.Dataset(photos, 24, **KEYWORDS)
    with Client(n_workers=2, threads_per_worker=2, dashboard_address=None) as client:
        samples = client.gather(client.map(dataset.sample, range(24)))
    assert [sample.record for sample in samples] == manifest_of(whole)
    for raw, truth, record in samples:
        assert np.array_equal(raw, np.load(whole / record["raw"]))
        assert np.array_equal(truth, np.load(whole / record["truth"]))


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_pytorchs_loader_takes_it_as_it_is(photos, whole, start):
    from torch.utils.data import DataLoader
    dataset = ccdtg.Dataset(photos, 24, **KEYWORDS)
    dataset[0]
    batches = list(DataLoader(dataset, batch_size=8, num_workers=2, multiprocessing_context=start))
    for kind, name in enumerate(("raw", "truth")):
        assert np.array_equal(np.concatenate([batch[kind] for batch in batches]),
                              [np.load(whole / record[name]) for record in manifest_of(whole)])


def test_a_killed_run_resumes_and_makes_only_what_is_missing(photos, tmp_path):
    words = ["dataset", photos, "--count=600", *OPTIONS, "-o"]
    folder = tmp_path / "killed"
    with subprocess.Popen(["ccdtg", *words, folder], stderr=subprocess.DEVNULL) as run:
        while not (folder / "000015-raw.npy").exists():
            assert run.poll() is None
            time.sleep(0.002)
        run.kill()
    with open(folder / "manifest.jsonl", "a") as manifest:
        manifest.write('{"index":599,"facts":{}')
    os.truncate(folder / "000003-truth.npy", 500)
    kept = (folder / "000000-raw.npy").stat()
    ccdtg_command(*words, folder)
    ccdtg_command(*words, tmp_path / "straight")
    assert files_in(folder) == files_in(tmp_path / "straight")
    assert (folder / "000000-raw.npy").stat().st_mtime_ns == kept.st_mtime_ns


def test_another_recipe_is_not_mixed_into_a_folder(photos, whole):
    before = files_in(whole)
    refused = ccdtg_command("dataset", photos, "-o", whole, *OPTIONS, "--seed=1", check=False)
    assert refused.returncode == 2 and "other photos, settings or sizes" in refused.stderr
    assert files_in(whole) == before


def test_a_bad_photo_is_named_once_and_moves_no_other_sample(photos, whole, tmp_path):
    own = tmp_path / "photos"
    shutil.copytree(photos, own)
    (own / "coffee.png").write_bytes(b"no picture")
    Image.new("RGB", (20, 90)).save(own / "rocket.jpg")
    for _ in range(2):
        done = ccdtg_command("dataset", own, "-o", own / "set", "--count=24", *OPTIONS)
        assert done.stderr.count("coffee.png") == done.stderr.count("is 20x90") == 1
        for record, before in zip(manifest_of(own / "set"), manifest_of(whole), strict=True):
            assert record["source"] == "astronaut.png"
            assert (record == before) == (before["source"] == "astronaut.png")
        os.remove(own / "set/manifest.jsonl")
    (own / "astronaut.png").unlink()
    with pytest.warns(UserWarning, match="coffee"), pytest.raises(OSError, match="none of the"):
        ccdtg.Dataset(own)[0]


def test_names_stay_text(tmp_path):
    folder = copy_photos(tmp_path / "photos", "coffee.png")
    (folder / "a b").mkdir()
    (folder / "a b/loop").symlink_to(folder)
    (folder / "coffee.png").rename(folder / 'a b/"é\n.png')
    ccdtg_command("dataset", folder, "-o", tmp_path / "set", "--burst=3", "--patch=8")
    assert [record["source"] for record in manifest_of(tmp_path / "set")] == ['a b/"é\n.png']
    assert np.load(tmp_path / "set/000000-raw.npy").shape == (3, 8, 8)


@pytest.mark.parametrize("words, message", [
    (["--vary", "gain"], "a range or a list"),
    (["--vary", "gian=1,2"], "gian"),
    (["--vary", "gain=0..99"], "36"),
    (["--vary", "gain=0...9"], "two ends"),
    (["--vary", "illuminant=a,d66"], "d66"),
    (["--vary", "shutter=1/50,1/60", "--vary", "exposure-time=1..9"], "twice"),
    (["--sensor=icx039", "--vary", "mode=frame,draft"], "has no mode draft"),
    (["--scene=chart"], "takes no scene"),
    (["--auto-exposure"], "too little"),
    (["--vary", "shutter=1/1000..1/2"], "at a shutter of 0.5 s"),
    (["--vary", "gain=0-24"], "gain=0..24"),
    (["--shutter=1/5"], "no slower than a field"),
    (["--patch=600"], "does not fit"),
    (["--shard=9/8"], "K/N"),
    (["--count=0"], "--count"),
    (["--burst=65"], "1 to 64")])
def test_a_mistake_is_named(photos, tmp_path, words, message):
    refused = ccdtg_command("dataset", photos, "-o", tmp_path, *words, check=False)
    assert refused.returncode == 2 and message in refused.stderr
    assert not list(tmp_path.glob("*.npy"))
    ccdtg_command("dataset", photos, "-o", tmp_path, "--count=1", "--patch=8")
