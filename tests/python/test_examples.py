import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import copy_photos

DOCS = Path(os.environ["SOURCE_ROOT"], "docs")


def run_example(name, *words):
    printed = subprocess.check_output([sys.executable, DOCS / "examples" / name, *words], text=True)
    return printed, [float(word) for word in re.findall(r"\d+\.\d+", printed)]


def assert_in_manual(printed):
    assert "".join(f"    {line}\n" for line in printed.splitlines()) in (
        DOCS / "python.md").read_text()


def test_the_numpy_isp_has_right_colours_and_soft_edges():
    printed, (delta_e, reference_delta_e, mtf50, reference_mtf50) = run_example("numpy_isp.py")
    assert delta_e < reference_delta_e + 0.3 and mtf50 < 0.8 * reference_mtf50
    assert_in_manual(printed)


def test_the_exposure_loop_settles_before_and_after_the_light_falls():
    _, levels = run_example("exposure_loop.py")
    assert np.allclose([levels[5], *levels[10:]], 0.18, rtol=0.08) and levels[6] < 0.18 / 8


def test_the_learned_demosaic_beats_bilinear_on_photos_that_it_has_not_seen(photos, tmp_path):
    unseen = copy_photos(tmp_path / "unseen", "chelsea.png", "motorcycle_left.png", "ihc.png")
    printed, (bilinear_db, learned_db) = run_example("learned_demosaic.py", photos, unseen)
    assert learned_db > bilinear_db + 2
    assert_in_manual(printed)


@pytest.mark.parametrize("page", ["python.md", "dataset.md"])
def test_the_manuals_code_runs(page, photos, tmp_path):
    (tmp_path / "photos").symlink_to(photos)
    text = (DOCS / page).read_text()
    code = "".join(re.findall(r"^```python\n(.*?)^```", text, re.M | re.S))
    assert "import ccdtg" in code
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    for script in re.findall(r"^```bash\n(.*?)^```", text, re.M | re.S):
        subprocess.run(["bash", "-ec", re.sub(r"--count \d+", "--count 16", script)], check=True,
                       cwd=tmp_path, env={**os.environ, "SLURM_ARRAY_TASK_ID": "3"})
