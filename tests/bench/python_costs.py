"""Python's captures against C and NumPy, and the rate of a data set: python_costs.py LOOP."""
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import ccdtg
import numpy as np
import skimage.data

ROUNDS = 15


def seconds_for(work, count):
    start = time.perf_counter()
    for index in range(count):
        work(index)
    return time.perf_counter() - start


for sensor, count in ("icx057ak", 150), ("icx252aq", 20):
    camera = ccdtg.Camera(sensor=sensor, n_threads=1)
    camera.capture()
    with subprocess.Popen([sys.argv[1], sensor], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as peer:
        ratios = []
        for _ in range(ROUNDS):
            print(count, file=peer.stdin, flush=True)
            peer_s = float(peer.stdout.readline())
            ratios.append(seconds_for(lambda _: camera.capture().raw, count) / peer_s)
    print(f"{sensor}: a raw capture takes {median(ratios):.2f} times the C calls (target 1.1)")

with tempfile.NamedTemporaryFile("w") as large:
    print("[sensor]\ntiming=progressive\nwidth=6324\nheight=4744", file=large, flush=True)
    for name, settings in {
        "icx057ak": {},
        "icx252aq": {"sensor": "icx252aq"},
        "icx252aq, varied": {"sensor": "icx252aq",
                             "vary": ["gain=0..24", "illuminant=a,d65,f11", "seed"]},
        "icx252aq, realistic": {"sensor": "icx252aq", "preset": "realistic"},
        "30 megapixels": {"sensor_location": large.name},
    }.items():
        dataset = ccdtg.Dataset(Path(skimage.data.__file__).with_name("astronaut.png"), 20,
                                **settings)
        rate = 20 / median(seconds_for(dataset.sample, 20) for _ in range(ROUNDS))
        print(f"{name}: {rate:.0f} pairs of 256x256 a second (target 100)")


def numpy_frame(mean_e, random=np.random.default_rng(0)):
    """What users would write for themselves, given each sample's mean charge."""
    electrons = random.poisson(mean_e) + random.normal(0, 12, mean_e.shape)
    return np.clip(electrons * 0.2 + 256.5, 0, 4095).astype(np.uint16)


for sensor, count in ("icx057ak", 10), ("icx252aq", 1):
    clean = ccdtg.Camera(sensor=sensor, effects="none").capture()
    codes_per_e = ccdtg.Camera(sensor=sensor).capture().facts["noise-shot"]
    mean_e = (clean.raw.astype(float) - clean.facts["black-level"]) / codes_per_e
    for noise in "exact", "fast":
        camera = ccdtg.Camera(sensor=sensor, n_threads=1, noise=noise)
        camera.capture().raw
        ratio = median(seconds_for(lambda _: numpy_frame(mean_e), count)
                       / seconds_for(lambda _: camera.capture().raw, 10 * count) * 10
                       for _ in range(ROUNDS))
        print(f"{sensor}: raw frames with noise={noise} come {ratio:.0f} times as fast as NumPy's")
