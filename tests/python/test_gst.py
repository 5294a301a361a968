import ccdtg
import ccdtg.gst
import numpy as np
import pytest
from ccdtg.gst import Gst


def pull(description):
    ccdtg.gst.init()
    pipeline = Gst.parse_launch(f"{description} ! appsink name=sink")
    pipeline.set_state(Gst.State.PLAYING)
    sample = pipeline.get_by_name("sink").emit("pull-sample")
    pipeline.set_state(Gst.State.NULL)
    return ccdtg.gst.from_sample(sample)


def test_raw_and_its_facts_are_the_cameras():
    raw, facts = pull("ccdtgsrc output=raw illuminant=a")
    frame = ccdtg.Camera(illuminant="a").capture()
    assert np.array_equal(raw, frame.raw)
    assert {**facts, "regions": 0, "pixel-aspect": 0} == {**frame.facts, "regions": 0,
                                                          "pixel-aspect": 0}
    assert np.array_equal(ccdtg.develop(raw, facts), frame.processed)
    bayer, _ = pull("ccdtgsrc mode=draft ! video/x-bayer")
    assert np.array_equal(bayer, ccdtg.Camera(mode="draft").capture().raw >> 8)
    linear, _ = pull("ccdtgsrc output=truth-linear illuminant=a")
    assert np.array_equal(linear, frame.truth_linear)


ORANGE = ("videotestsrc pattern=solid-color foreground-color=0xFFFF8000 "
          "! video/x-raw,width=5,height=3")


@pytest.mark.parametrize("name", ["RGB", "BGR", "BGRx", "xRGB", "ABGR"])
def test_colours_come_in_one_order_without_padding(name):
    array, facts = pull(f"{ORANGE},format={name}")
    assert array.shape == (3, 5, 3) and (array == [255, 128, 0]).all() and facts == {}


def test_i420_comes_as_planes_and_other_formats_are_refused():
    planes, _ = pull(f"{ORANGE},format=I420,colorimetry=bt601")
    assert [plane.shape for plane in planes] == [(3, 5), (2, 3), (2, 3)]
    for plane, code in zip(planes, (146, 53, 193)):
        assert np.allclose(plane, code, atol=1)
    with pytest.raises(ccdtg.ImageError, match="NV12"):
        pull(f"{ORANGE},format=NV12")
