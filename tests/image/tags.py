"""Writes colour tags that the usual tools do not.

tags.py png FILE CHUNK=VALUES...   adds chunks: a file for iCCP, and else numbers with commas
tags.py p3                         prints a Display P3 profile
"""
import struct
import sys
import zlib
from pathlib import Path


def png_chunk(word: str) -> bytes:
    name, values = word.split("=")
    if name == "iCCP":
        data = b"name\0\0" + zlib.compress(Path(values).read_bytes())
    elif name in ("gAMA", "cHRM"):
        data = b"".join(struct.pack(">I", round(float(v) * 100000)) for v in values.split(","))
    else:
        data = bytes(int(v) for v in values.split(","))
    body = name.encode() + data
    return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))


def fixed(*numbers: float) -> bytes:
    return b"".join(struct.pack(">i", round(n * 65536)) for n in numbers)


def display_p3() -> bytes:
    """P3's primaries, adapted to D50, with sRGB's curve."""
    d50 = fixed(0.9642, 1, 0.8249)
    xyz = b"XYZ \0\0\0\0"
    curve = b"para\0\0\0\0\0\3\0\0" + fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
    tags = {
        b"wtpt": xyz + d50,
        b"rXYZ": xyz + fixed(0.5151, 0.2412, -0.0011),
        b"gXYZ": xyz + fixed(0.2920, 0.6922, 0.0419),
        b"bXYZ": xyz + fixed(0.1571, 0.0666, 0.7841),
        b"rTRC": curve,
        b"gTRC": curve,
        b"bTRC": curve,
    }
    start = 132 + 12 * len(tags)
    table = body = b""
    for name, data in tags.items():
        table += name + struct.pack(">II", start + len(body), len(data))
        body += data
    header = struct.pack(">I4xI12s12x4s28x", start + len(body), 4 << 24, b"mntrRGB XYZ ", b"acsp")
    return (header + d50).ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + body


if sys.argv[1] == "p3":
    sys.stdout.buffer.write(display_p3())
else:
    END_OF_HEADER = 33
    path = Path(sys.argv[2])
    png = path.read_bytes()
    chunks = b"".join(png_chunk(word) for word in sys.argv[3:])
    path.write_bytes(png[:END_OF_HEADER] + chunks + png[END_OF_HEADER:])
