#!/usr/bin/python3
"""An auto-exposure loop. The light falls 16-fold at frame 6."""
import ccdtg

TARGET = 0.18  # of nominal white

camera = ccdtg.Camera(area="picture", luminance=3200)
for _, frame in zip(range(12), camera):
    facts = frame.facts
    level = (frame.raw.mean() - facts["black-level"]) / facts["nominal-white"]
    print(f"{frame.sequence:2} {facts['exposure-time'] / 1000:6.0f} us {level:.3f}")

    # Correct the exposure that this frame really had, so that the delay cannot cause overshoot.
    camera.set(exposure_time=min(facts["exposure-time"] * TARGET / level, 20e6))
    if frame.sequence == 4:
        camera.set(luminance=200)
