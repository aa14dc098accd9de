import struct
import zlib

import numpy as np

from support import CommandCase, image_of, noise, waves
from writers import chunks_of, png, png_of, pnm


def header(width=1, height=2, depth=8, kind=0, interlace=0):
    return b"IHDR", struct.pack(">IIBBBBB", width, height, depth, kind, 0, 0, interlace)


def with_32_distance_codes(data):
    """A zlib stream of literals. RFC 1951 allows that many codes, and zlib does not."""
    def number(value, bits):
        return f"{value:0{bits}b}"[::-1]

    # The lengths 9, 1 and 5 get the codes 0, 10 and 11.
    order = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]
    bits = "1" + number(2, 2) + number(0, 5) + number(31, 5) + number(15, 4)
    bits += "".join(number({9: 1, 1: 2, 5: 2}.get(length, 0), 3) for length in order)
    bits += "0" * 256 + "10" + "11" * 32 + "".join(f"1{byte:08b}" for byte in data) + "0"
    block = int(bits[::-1], 2).to_bytes(len(bits) // 8 + (len(bits) % 8 > 0), "little")
    return b"\x78\x01" + block + struct.pack(">I", zlib.adler32(data))


END = (b"IEND", b"")


class Png(CommandCase):
    def test_every_colour_type_depth_and_filter(self):
        for channels, depth in [(1, 1), (1, 2), (1, 4)] + [(c, d) for c in (1, 2, 3, 4) for d in (8, 16)]:
            for interlaced in (False, True):
                with self.subTest(channels=channels, depth=depth, interlaced=interlaced):
                    samples = noise(37, 21, channels, 2**depth - 1)
                    self.write("in.png", png(samples, depth, interlaced=interlaced))
                    self.assert_holds("in.png", samples, 2**depth - 1)

    def test_ties_between_neighbours_and_sizes_around_a_band(self):
        for height, width in [(1, 1), (2, 3), (15, 16), (16, 5), (17, 33), (48, 1)]:
            for interlaced in (False, True):
                with self.subTest(height=height, width=width, interlaced=interlaced):
                    samples = noise(height, width, 3, 5) * 51
                    self.write("in.png", png(samples, interlaced=interlaced))
                    self.assert_holds("in.png", samples)

    def test_palettes_with_and_without_alpha(self):
        for depth in (1, 2, 4, 8):
            palette, indices = noise(1, 2**depth, 4)[0].astype(np.uint8), noise(9, 11, 1, 2**depth - 1)
            palette[-1, 3] = 255
            chunks = [(b"PLTE", palette[:, :3].tobytes()), (b"tRNS", palette[:-1, 3].tobytes())]
            for count in (1, 2):
                with self.subTest(depth=depth, chunks=count):
                    self.write("in.png", png(indices, depth, chunks[:count], interlaced=depth == 4))
                    self.assert_holds("in.png", palette[indices[..., 0], :2 + count])

    def test_a_transparent_colour_must_match_in_every_channel(self):
        self.write("in.png", png(np.array([[[1, 2, 300], [1, 2, 44]]]), 16, [(b"tRNS", struct.pack(">3H", 1, 2, 300))]))
        self.assert_holds("in.png", np.array([[[1, 2, 300, 0], [1, 2, 44, 65535]]]), 65535)

    def test_what_is_written_keeps_channels_and_depth(self):
        for channels, depth in [(1, 1), (1, 4), (1, 8), (1, 16), (2, 8), (3, 8), (4, 8)]:
            with self.subTest(channels=channels, depth=depth):
                self.write("in.png", png(waves(19, 23, channels, 2**depth - 1), depth))
                self.round_trip("in.png", "out.png")
                self.assertEqual(chunks_of(self.read("out.png"))[b"IHDR"], chunks_of(self.read("in.png"))[b"IHDR"])
                self.assert_same(self.samples("out.png"), self.samples("in.png"))

    def test_several_bands_are_written_alike_on_any_threads(self):
        samples = waves(300, 1000, 1)
        samples[100:200] = 7
        image_of(samples).save(self.folder / "in.png")
        self.round_trip("in.png", "one.png --threads 1")
        self.must("gfc decode a.gfc -o three.png --threads 3")
        self.assertEqual(self.read("one.png"), self.read("three.png"))
        self.assert_same(self.samples("one.png"), samples)
        zlib.decompress(chunks_of(self.read("one.png"))[b"IDAT"])  # Checks the joined checksum.

    def test_chunks_may_be_out_of_order_or_come_twice(self):
        data = zlib.compress(b"\0\0\0\1")
        samples, first, second = ((b"IDAT", piece) for piece in (data, data[:5], data[5:]))
        palette, other = (b"PLTE", b"abcdef"), (b"PLTE", b"uvwxyz")
        for name, chunks in [("text among the samples", [palette, first, (b"tEXt", b"a\0b"), second, END]),
                             ("palette among the samples", [first, palette, second, END]),
                             ("late palette", [samples, palette, END]),
                             ("two palettes", [other, palette, samples, END]),
                             ("a second, late palette", [other, samples, palette, END]),
                             ("an empty palette first", [(b"PLTE", b""), palette, samples, END]),
                             ("two headers", [header(7, 7), palette, samples, END]),
                             ("data in the end", [palette, samples, (b"IEND", b"more")])]:
            with self.subTest(name):
                self.write("in.png", png_of([header(kind=3), *chunks]))
                self.assert_holds("in.png", np.array([[list(b"abc")], [list(b"def")]]))

    def test_a_palette_that_is_not_needed_is_ignored(self):
        for kind, pixel in [(0, b"a"), (2, b"abc")]:
            for palette in (b"", b"xyz"):
                with self.subTest(kind=kind, palette=palette):
                    samples = (b"IDAT", zlib.compress(b"\0" + pixel))
                    self.write("in.png", png_of([header(1, 1, kind=kind), (b"PLTE", palette), samples, END]))
                    self.assert_holds("in.png", np.array([[list(pixel)]]))

    def test_unusual_compression_of_whole_samples(self):
        row = noise(1, 400, 1)
        rows = (b"\0" + bytes(row.flat)) * 2
        data = zlib.compress(rows)
        for name, pieces in [("surplus bytes", [data + b"more"]), ("surplus chunks", [data, b"", data]),
                             ("a chunk for each byte", [bytes([byte]) for byte in data]),
                             ("too small a window", [b"\x08\x1d" + data[2:]]),
                             ("32 distance codes", [with_32_distance_codes(rows)])]:
            with self.subTest(name):
                self.write("in.png", png_of([header(400, 2), *((b"IDAT", piece) for piece in pieces), END]))
                self.assert_holds("in.png", np.vstack([row, row]))

    def test_a_side_may_have_over_a_million_pixels(self):
        for height, width in [(1, 1_000_001), (1_000_001, 1)]:
            with self.subTest(height=height, width=width):
                samples = noise(height, width, 1)
                self.write("in.png", png(samples))
                self.write("in.pgm", pnm(samples, 255))
                self.assertEqual(self.json_of("gfc compare in.png in.pgm")["largest_error"], 0)

    def test_data_that_ends_around_a_block_of_65535_bytes(self):
        for width in (65533, 65534, 65535, 2 * 65535 - 1):
            with self.subTest(width=width):
                samples = noise(1, width, 1)
                self.write("in.png", png(samples))
                self.assert_holds("in.png", samples)

    def test_each_fault_is_named(self):
        def file(rows=b"\0a\0b", depth=8, kind=0, chunks=(), size=(1, 2), deflate=zlib.compress):
            return png_of([header(*size, depth, kind), *chunks, (b"IDAT", deflate(rows)), END])

        self.write("in.png", file() + b"bytes after the end")
        self.assert_holds("in.png", np.array([[[97]], [[98]]]))
        for cause, data in [("fewer samples", file(b"\0a")),
                            ("unknown filter", file(b"\0a\5b")), ("depth 3", file(depth=3)),
                            ("colour type 5", file(kind=5)), ("palette is missing", file(kind=3)),
                            ("ABCD", file(chunks=[(b"ABCD", b"")])), ("damaged", file(deflate=bytes)),
                            ("checksum of its IDAT", file()[:-16] + bytes(4) + file()[-12:]),
                            ("checksum of its IEND", file()[:-4] + bytes(4)),
                            ("damaged", file(deflate=lambda rows: zlib.compress(rows)[:-4] + bytes(4))),
                            ("damaged", file(deflate=lambda rows: zlib.compress(rows)[:-4])),
                            ("wrong size", file(kind=3, chunks=[(b"PLTE", b"rg")])),
                            ("unknown method", png_of([header(interlace=2), END])),
                            ("no pixels", file(size=(0, 1))), ("truncated", file(size=(9000, 9000))),
                            ("truncated", file()[:-1]), ("truncated", file()[:20])]:
            with self.subTest(cause):
                self.write("in.png", data)
                self.refuses_file("in.png", cause)
