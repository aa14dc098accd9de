"""Usage: fuzz_seeds.py FOLDER. Fills FOLDER/TARGET with each fuzz target's seeds and kept findings."""
import io
import itertools
import shutil
import struct
import sys
import zlib
from pathlib import Path

import numpy as np
from PIL import Image

from writers import GFC_SIGNATURE, bmp, exr, png, pnm, tiff, tiff_pages

ROOT = Path(__file__).resolve().parents[2]


def samples(channels, depth=8, height=5, width=9):
    return np.random.default_rng(1).integers(0, 1 << depth, (height, width, channels))


def saved(mode, kind, **options):
    file = io.BytesIO()
    Image.fromarray(samples(3).astype(np.uint8)).convert(mode).save(file, kind, **options)
    return file.getvalue()


def exif():
    block = Image.Exif()
    block.update({274: 6, 271: "maker", 0x8769: {0x9003: "2000:01:01", 0xa005: {1: "R98"}}, 0x8825: {1: "N"}})
    return block.tobytes()


def pngs():
    for (channels, depth), interlaced in itertools.product([(1, 1), (1, 4), (1, 16), (2, 8), (3, 8), (4, 16)], (0, 1)):
        yield png(samples(channels, depth), depth, interlaced=interlaced)
    yield png(samples(3, height=19, width=3), chunks=[(b"tRNS", bytes(6)), (b"sBIT", b"\5\6\5")])
    yield png(samples(1, 2), 2, [(b"PLTE", bytes(range(12))), (b"tRNS", b"\1\2")])
    raw_exif = zlib.compress(b"\nexif\n99\n" + exif().hex().encode())
    for chunks in ([(b"iCCP", b"name\0\0" + zlib.compress(b"profile")), (b"eXIf", exif()[6:])],
                   [(b"cICP", b"\1\15\0\1"), (b"sRGB", b"\0"), (b"gAMA", bytes(4)), (b"cHRM", bytes(32)),
                    (b"mDCV", bytes(24)), (b"cLLI", bytes(8)), (b"pHYs", struct.pack(">IIB", 3, 4, 1))],
                   [(b"iTXt", b"XML:com.adobe.xmp\0\0\0en\0\0<a/>"),
                    (b"zTXt", b"Raw profile type exif\0\0" + raw_exif)],
                   [(b"tEXt", b"Raw profile type xmp\0\nxmp\n2\n3c3e")]):
        yield png(samples(1, height=1), chunks=chunks)


def netpbm():
    for channels, depth, plain in itertools.product((1, 3), (7, 10), (False, True)):
        yield pnm(samples(channels, depth, 2, 3), (1 << depth) - 1, plain)
    yield b"P1 3 2 010 1 1 0"
    yield b"P4 9 2\nabcd"
    yield b"P7\nWIDTH 2\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nabcd"
    yield b"Pf\n2 2\n-1.0\n" + struct.pack("<4f", 0, 1, 2.5, float("inf"))


def bmps():
    yield from (saved(mode, "BMP") for mode in ("1", "RGB", "RGBA"))
    yield bmp(4, 3, 8, b"\2\1\0\0\0\3\1\0\1\0\0\2\1\1\0\1", 1, bytes(range(8)))
    yield bmp(4, -2, 4, b"\3\1\0\0\0\3\x10\x10\0\1", 2, bytes(range(8)))
    yield bmp(2, 2, 16, bytes(range(8)), 3, struct.pack("<3I", 0xf800, 0x7e0, 0x1f))
    yield struct.pack("<2s8xIIHHHH", b"BM", 26, 12, 1, 1, 1, 24) + b"bgr\0"
    yield struct.pack("<2s8xIIiiHHI20x4I4s52xII4x", b"BM", 138, 124, 1, 1, 1, 32, 3, 0x3ff, 0xffc00, 0x3ff00000,
                      0xc0000000, b"DEBM", 128, 7) + b"bgraprofile"


def tiffs():
    for order, tile, planar in itertools.product("<>", (0, 16), (False, True)):
        yield tiff(samples(2, 4), 4, order, tile, planar, deflate=tile > 0)
    yield tiff(samples(4, 16, 2, 3), 16, ">", tags={338: [1], 274: [6]})
    yield tiff(samples(1, 2), 2, tags={262: [3], 320: [257 * i for i in range(12)]})
    yield tiff(samples(1, 12), 8, tags={262: [0], 254: [1], 330: [8]})
    for mode, compression in [("F", "raw"), ("RGB", "tiff_lzw"), ("L", "packbits"), ("YCbCr", "jpeg"), ("1", "group4")]:
        yield saved(mode, "TIFF", compression=compression)
    yield saved("L", "TIFF", exif=exif(), icc_profile=b"profile", dpi=(300, 200))
    entries = [(256, 2), (257, 1), (258, 8), (262, 1), (273, 16), (279, 2)]
    yield (struct.pack("<2sHHHQ8sQ", b"II", 43, 8, 0, 24, b"ab", len(entries))
           + b"".join(struct.pack("<HHQQ", tag, 3, 1, value) for tag, value in entries) + bytes(8))


def typed_files():
    for kind, shape in [("u1", (2, 3)), (">i2", (2, 2, 3)), ("f4", (2, 2, 2, 5, 1)), ("f8", (2, 2, 5)),
                        ("b1", (1, 1, 2))]:
        for order in "CF":
            file = io.BytesIO()
            np.save(file, np.ones(shape, kind, order))
            yield file.getvalue()
    yield from (tiff_pages(({}, samples(channels).astype(kind)))
                for kind, channels in [("i1", 1), ("f2", 2), ("f8", 3)])
    yield exr({"R": np.ones((2, 2), "f2"), "G": np.ones((2, 2), "f2"), "B": np.ones((2, 2), "f4")})
    yield b"PF\n1 1\n1.0\n" + bytes(12)


def jpegs():
    yield saved("L", "JPEG", optimize=True, exif=exif(), icc_profile=b"profile", dpi=(300, 200))
    yield saved("RGB", "JPEG", progressive=True)
    yield saved("L", "MPO", optimize=True, save_all=True, append_images=[Image.new("L", (1, 1))])
    plain, xmp = saved("RGB", "JPEG", optimize=True), b"http://ns.adobe.com/xap/1.0/\0<a/>"
    yield plain[:2] + struct.pack(">HH", 0xffe1, len(xmp) + 2) + xmp + plain[2:]
    yield plain.replace(b"\xff\xc0", b"\xff\xc9")  # Arithmetic coding.


def names():
    """See run_names in tests/fuzz/inputs.cpp for the first bytes."""
    for pattern, hints in itertools.product(["view_{0:02}_{1:02}.png", "{2}.ppm", "out_{0}_{1}_-{3}.5_{2}.25.png",
                                             "x{3:+}y{1}.tif", "cam{2}0"], [bytes(5), b"\2\2\1\2\1"]):
        lines = [pattern.format(i // 3, i % 3, i, i // 3 - 1) for i in range(9)]
        yield b"\0" + hints + "\n".join([*lines, "notes.png"]).encode()
    yield b"\1\1\1\0\0" + "a.png\0b.png\0\u00e9.png\0d.png\0".encode()
    yield b"\1\2\2\0\4v_\tr00\t_\tc1\t.png\0"
    yield b"\1\1\1\1\0a/\ti007\t.png\0b/\tj0\t.png\0"
    for pattern in ("left/{0:04}.png", "frame_{0}/cam{1}.png", "rgb/130503110{0}.1753{1}.png", "a{0}_qs8x6a0.75.png"):
        yield b"\3" + "\n".join(pattern.format(i // 2, i % 2) for i in range(6)).encode()
    yield from (b"\4\1\0\0\0" + block for block in (b"left/\n\n.png\0right/\n.png\0", b"a/b.txt\0\3abcc\0\0"))
    blocks = [(b"exif", exif()[6:]), (b"ornt", b"\3"), (b"prem", b"\1"), (b"sbit", b"\5\6"), (b"iccp", b"profile"),
              (b"dens", struct.pack("<II", 3, 4)), (b"pasp", struct.pack("<II", 3, 4)), (b"xmp ", b"<a/>")]
    for own in (blocks[:2], blocks[1:]):
        packed = b"".join(tag + bytes([len(data) | 0x80, len(data) >> 7]) + data for tag, data in own)
        yield b"\2\1\0\0\0" + bytes([len(own)]) + packed + b"\1ornt\1\3"


def main(folder):
    streams = [path.read_bytes() for path in sorted((ROOT / "conformance").rglob("*.gfc"))]
    units = [GFC_SIGNATURE + rest for stream in streams for rest in stream.split(GFC_SIGNATURE)[1:]]
    seeds = {"container": streams, **dict.fromkeys(("predictive", "exact", "fast", "superray", "vq"), units),
             "images": [*pngs(), *netpbm(), *bmps(), *tiffs(), *typed_files(), *jpegs()], "names": names()}
    for target, inputs in seeds.items():
        shutil.rmtree(folder / target, ignore_errors=True)
        (folder / target).mkdir(parents=True)
        for index, data in enumerate(inputs):
            (folder / target / f"seed-{index}").write_bytes(data)
        for finding in (ROOT / "tests" / "fuzz" / "findings" / target).glob("*"):
            shutil.copy(finding, folder / target)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
