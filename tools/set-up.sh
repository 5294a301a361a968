# shellcheck shell=bash
# Shared by the scripts in tools/ and .ci/: installs what is missing, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Without a display, autovideosink can crash while it probes DirectFB.
export GST_PLUGIN_FEATURE_RANK=dfbvideosink:0${GST_PLUGIN_FEATURE_RANK:+,$GST_PLUGIN_FEATURE_RANK}

product_packages=(
    gcc libc6-dev meson ninja-build pkg-config
    libglib2.0-dev libpng-dev libjpeg-dev libexif-dev libtiff-dev libjson-glib-dev libv4l-dev
    zlib1g-dev liblcms2-dev libwebp-dev libopenexr-dev
    libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
    gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-x
    gstreamer1.0-gl libgl1-mesa-dri python3-numpy
)
test_packages=(
    check gstreamer1.0-plugins-bad gstreamer1.0-plugins-ugly xvfb xauth x11-apps imagemagick
    libimage-exiftool-perl dcraw libraw-bin ffmpeg jq sigrok-cli iverilog verilator make g++
    librsvg2-bin time strace v4l-utils groff-base perl
    netpbm webp openexr libtiff-tools colord-data libgs-common
    python3-scipy python3-pil python3-skimage python3-tifffile python3-gi gir1.2-gstreamer-1.0
    python3-pytest python3-torch python3-distributed parallel
    python3-opencv motion chromium gstreamer1.0-plugins-base-apps hacktv
)

is_installed() {
    [[ $(dpkg-query -W -f ' ${db:Status-Status}' "$1" 2>/dev/null) == *' installed'* ]]
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "That needs root, and there is no sudo. Do it as root, and run this again." >&2
        exit 1
    fi
}

install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu, so nothing is installed. You need the likes of: $*"
        return
    fi
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    echo "Installing with apt-get: ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

set_up_product() {
    install_packages "${product_packages[@]}"
    build -Dtests=false
}

set_up_tests() {
    install_packages "${product_packages[@]}" "${test_packages[@]}"
    build -Dtests=true
}

build() {
    if [[ -f $root/build/build.ninja ]]; then
        # The demo leaves a build that has the tests as it is.
        [[ $1 == -Dtests=false ]] || meson configure "$root/build" "$1" >/dev/null
    else
        meson setup "$root/build" "$root" "$1"
    fi
    meson compile -C "$root/build"
}
