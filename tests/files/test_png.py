import struct
import zlib

import numpy as np

from support import CommandCase, image_of, noise, waves
from writers import chunks_of, png, png_of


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

    def test_each_fault_is_named(self):
        def file(rows=b"\0a\0b", depth=8, kind=0, chunks=(), size=(1, 2), deflate=zlib.compress):
            header = struct.pack(">IIBBBBB", *size, depth, kind, 0, 0, 0)
            return png_of([(b"IHDR", header), *chunks, (b"IDAT", deflate(rows)), (b"IEND", b"")])

        self.write("in.png", file() + b"bytes after the end")
        self.assert_holds("in.png", np.array([[[97]], [[98]]]))
        for cause, data in [("fewer samples", file(b"\0a")), ("more samples", file(b"\0a\0b\0c")),
                            ("unknown filter", file(b"\0a\5b")), ("depth 3", file(depth=3)),
                            ("colour type 5", file(kind=5)), ("palette is missing", file(kind=3)),
                            ("not in the palette", file(kind=3, chunks=[(b"PLTE", b"rgb")])),
                            ("ABCD", file(chunks=[(b"ABCD", b"")])), ("damaged", file(deflate=bytes)),
                            ("checksum", file(chunks=[(b"tEXt", b"a\0text")]).replace(b"text", b"next")),
                            ("no pixels", file(size=(0, 1))), ("truncated", file(size=(9000, 9000))),
                            ("truncated", file()[:-1]), ("truncated", file()[:20])]:
            with self.subTest(cause):
                self.write("in.png", data)
                self.refuses_file("in.png", cause)
