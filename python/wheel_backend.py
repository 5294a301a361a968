"""Builds the wheel for pip, with the system's Meson.

The package uses ctypes, so one wheel serves every Python, and nothing is fetched to build it.
"""

import base64
import hashlib
import json
import os
import re
import shutil
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any, Iterator

VERSION = re.findall(r"^  version: '(.*)'", Path("meson.build").read_text("utf-8"), re.M)[0]
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
METADATA = f"""Metadata-Version: 2.1
Name: ccdtg
Version: {VERSION}
Summary: A virtual CCD camera, for testing ISP code and making training sets
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
"""
INFO = {
    "METADATA": METADATA,
    "WHEEL": f"Wheel-Version: 1.0\nGenerator: ccdtg\nRoot-Is-Purelib: false\nTag: {TAG}\n",
    "entry_points.txt": "[console_scripts]\nccdtg = ccdtg.__main__:main\n",
}


def meson(*words: "str | Path") -> bytes:
    """pip hides the system's Python packages from a build, and Meson is one of those."""
    if not shutil.which("meson"):
        raise SystemExit("ccdtg needs Meson and a C compiler; tools/set-up.sh lists the packages")
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("PYTHONPATH", "PYTHONNOUSERSITE")}
    done = subprocess.run(["meson", *words], env=environment, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        raise SystemExit(done.stdout.decode(errors="replace"))
    return done.stdout


def built_files(build: Path) -> Iterator[tuple[str, Path]]:
    """All goes into the one folder, in which each part finds the others beside itself."""
    meson("setup", build, "--prefix=/usr", "-Dtests=false", "-Dpython=enabled", "-Dgstreamer=auto",
          "-Dlibv4l2-plugin=disabled")
    meson("install", "-C", build, "--destdir", build / "root")
    installed = json.loads(meson("introspect", "--installed", build))
    for path in (build / "root" / name.lstrip("/") for name in installed.values()):
        if path.parent.name in ("bin", "ccdtg", "gstreamer-1.0") and "share" not in (
                path.relative_to(build).parts):
            yield path.name, path


def build_wheel(wheel_directory: str, config_settings: Any = None,
                metadata_directory: Any = None) -> str:
    info = f"ccdtg-{VERSION}.dist-info"
    with tempfile.TemporaryDirectory() as build:
        files = {f"ccdtg/{name}": (path.read_bytes(), path.stat().st_mode)
                 for name, path in sorted(built_files(Path(build)))}
    files.update({f"{info}/{name}": (text.encode(), 0o100644) for name, text in INFO.items()})
    record = ""
    for name, (data, _) in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(data)}\n"
    files[f"{info}/RECORD"] = (f"{record}{info}/RECORD,,\n".encode(), 0o100644)

    wheel_name = f"ccdtg-{VERSION}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel_name), "w") as wheel:
        for name, (data, mode) in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = mode << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel_name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    """Of the files that git tracks."""
    top = f"ccdtg-{VERSION}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive, \
            tempfile.NamedTemporaryFile("w") as metadata:
        for name in subprocess.check_output(["git", "ls-files", "-z"], text=True).split("\0")[:-1]:
            archive.add(name, f"{top}/{name}")
        print(METADATA, file=metadata, flush=True)
        archive.add(metadata.name, f"{top}/PKG-INFO")
    return f"{top}.tar.gz"
