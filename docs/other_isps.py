#!/usr/bin/python3
"""Runs another program as the bench's ISP: other_isps.py NAME RAW.png RAW.dng FACTS.json OUT.png.

LibRaw develops the DNG. OpenCV and bayer2rgb only demosaic, so simple_isp.py does the rest.
"""
import json
import pathlib
import subprocess
import sys

import cv2
import numpy as np

sys.dont_write_bytecode = True
sys.path.insert(0, str(pathlib.Path(__file__).parent / "examples"))
import simple_isp as isp  # noqa: E402


def develop_with_libraw(dng_path: str, out_path: str) -> None:
    stops = subprocess.check_output(["exiftool", "-n", "-s3", "-BaselineExposure", dng_path])
    options = ["-6", "-T", "-w", "-W", "-g", "2.4", "12.92", "-b", str(2 ** float(stops))]
    subprocess.run(["dcraw_emu", *options, "-Z", out_path, dng_path], check=True)


def demosaic_with_opencv(mosaic: isp.Array) -> isp.Array:
    """Its edge-aware method. OpenCV names a mosaic by its second row and column."""
    codes = np.uint16(np.clip(mosaic * 16384 + 4096, 0, 65535))
    return (np.float32(cv2.cvtColor(codes, cv2.COLOR_BayerBG2RGB_EA)) - 4096) / 16384


def demosaic_with_bayer2rgb(mosaic: isp.Array) -> isp.Array:
    """It takes 8 bits, so it gets the square roots of the samples, as a webcam would give it."""
    height, width = mosaic.shape
    codes = np.uint8(np.sqrt(np.clip(mosaic / 2, 0, 1)) * 255 + 0.5)
    caps = f"video/x-bayer,format=rggb,width={width},height={height},framerate=1/1"
    path = pathlib.Path(sys.argv[-1]).with_suffix(".bayer")
    codes.tofile(path)
    words = f"blocksize={codes.size} ! {caps} ! bayer2rgb ! video/x-raw,format=RGBx ! fdsink"
    pixels = subprocess.check_output(
        ["gst-launch-1.0", "-q", "filesrc", f"location={path}", *words.split()]
    )
    return 2 * (np.frombuffer(pixels, np.uint8).reshape(height, width, 4)[..., :3] / 255) ** 2


def main() -> None:
    name, raw_path, dng_path, facts_path, out_path = sys.argv[1:]
    if name == "libraw":
        develop_with_libraw(dng_path, out_path)
        return
    facts = json.loads(pathlib.Path(facts_path).read_text(encoding="utf-8"))
    raw = np.float32(cv2.imread(raw_path, cv2.IMREAD_UNCHANGED))
    mosaic = isp.balance(isp.subtract_black(raw, facts), isp.channel_map(facts), facts)
    planes = (demosaic_with_opencv if name == "opencv" else demosaic_with_bayer2rgb)(mosaic)
    encoded = isp.encode(isp.correct_colour(planes, facts))
    cv2.imwrite(out_path, np.uint16(65535 * encoded[..., ::-1] + 0.5))


main()
