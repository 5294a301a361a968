# shellcheck shell=bash
# The words that checksums.txt uses. Each command prints bytes that a later release must repeat.

stored=$(dirname "${BASH_SOURCE[0]}")/1.0.0

pipeline() {
    gst-launch-1.0 -q "$@" ! fdsink
}

src() {
    pipeline ccdtgsrc num-buffers=2 "$@"
}

# Four frames of a picture that the release stored, as raw video of the format given first.
filter() {
    pipeline filesrc location="$stored/video.raw" \
        ! rawvideoparse format="$1" width=48 height=36 framerate=20/1 ! ccdtgfilter "${@:2}"
}

# The pixels of the files, since PNG's compression differs from one zlib to the next.
pixels() {
    /usr/bin/convert "$@" -depth 16 -endian MSB rgb:-
}

capture() {
    rm -rf frames
    ccdtg capture -o frames "$@" && pixels frames/*.p[ng][gm]
}

# Only the facts that the release had, since later ones may add to them.
facts() {
    rm -rf frames
    ccdtg capture -o frames "$@" &&
        jq -S --slurpfile old "$stored/frame-000000.json" \
            'with_entries(select(.key | in($old[0])))' frames/*.json
}

dng() {
    rm -rf frames
    ccdtg capture -o frames --format dng "$@" && dcraw -E -4 -c frames/*.dng
}

replay() {
    rm -rf frames
    ccdtg replay "$stored/$1" --frames frames "${@:2}" >/dev/null && pixels frames/*.png
}

# The device may drop frames, so the scene is still and has no temporal noise.
v4l2() {
    ccdtg run --scene chart --disable-effects shot-noise+read-noise "${@:2}" -- \
        v4l2-ctl -d /dev/video90 -v "pixelformat=$1" --stream-mmap --stream-count=1 --stream-to=-
}

# For cases that pass through GstVideoConverter, whose bytes only its own version fixes.
has_gstreamer_1_22() {
    [[ $(gst-launch-1.0 --version) == *'GStreamer 1.22.'* ]]
}
