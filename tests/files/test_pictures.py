"""PNM, JPEG, BMP and TIFF, and pictures of odd sizes."""
import itertools
import struct

import numpy as np

from support import CommandCase, image_of, noise, waves
from writers import bmp, chunks_of, png, pnm, tiff


class Pnm(CommandCase):
    def test_values_and_maximum_come_back(self):
        for maximum, channels, plain in itertools.product((1000, 1023, 4095), (1, 3), (False, True)):
            with self.subTest(maximum=maximum, channels=channels, plain=plain):
                samples = noise(5, 7, channels, maximum)
                self.write("in.pnm", pnm(samples, maximum, plain))
                self.assert_holds("in.pnm", samples, maximum)

    def test_png_gets_them_scaled_and_marked(self):
        for maximum, bits in [(1000, None), (1023, b"\x0a"), (4095, b"\x0c")]:
            samples = noise(5, 7, 1, maximum)
            self.write("in.pgm", pnm(samples, maximum))
            self.round_trip("in.pgm", "out.png")
            self.assertEqual(chunks_of(self.read("out.png")).get(b"sBIT"), bits)
            self.assertLessEqual(abs(self.samples("out.png") - samples * 65535 / maximum).max(), 0.5)


class Jpeg(CommandCase):
    def test_every_kind_is_read_whatever_its_name(self):
        for channels, options in [(3, {"subsampling": 0}), (3, {"subsampling": 1}), (3, {"subsampling": 2}),
                                  (3, {"progressive": True}), (1, {}), (1, {"progressive": True})]:
            with self.subTest(channels=channels, **options):
                image_of(waves(19, 35, channels)).save(self.folder / "in.PNG", "JPEG", **options)
                self.assert_holds("in.PNG", self.samples("in.PNG"))

    def test_a_cut_file_is_refused_but_not_one_that_lacks_only_its_end_marker(self):
        for progressive in (True, False):
            image_of(noise(32, 32, 3)).save(self.folder / "in.jpg", progressive=progressive)
            self.write("cut.jpg", self.read("in.jpg")[:-100])
            self.refuses_file("cut.jpg", "truncated")
        self.write("cut.jpg", self.read("in.jpg")[:-2])
        self.assert_holds("cut.jpg", self.samples("in.jpg"))


class Bmp(CommandCase):
    def test_colour_grey_and_palettes(self):
        for mode, read_as in [("RGB", "RGB"), ("L", "L"), ("P", "RGB"), ("1", "L")]:
            with self.subTest(mode):
                image = image_of(waves(6, 13)).convert(mode)
                image.save(self.folder / "in.dat", "BMP")
                self.assert_holds("in.dat", np.atleast_3d(image.convert(read_as)))

    def test_rows_from_the_top(self):
        self.write("in.bmp", bmp(1, -2, 24, bytes([3, 2, 1, 0, 6, 5, 4, 0])))
        self.assert_holds("in.bmp", np.array([[[1, 2, 3]], [[4, 5, 6]]]))

    def test_masks(self):
        masks = struct.pack("<3I", 0xf800, 0x7e0, 0x1f)
        self.write("in.bmp", bmp(2, 1, 16, struct.pack("<2H", 0xf800, 0x07e1), 3, masks))
        self.assert_holds("in.bmp", np.array([[[255, 0, 0], [0, 255, 8]]]))
        masks = struct.pack("<4I", 0xff000000, 0xff0000, 0xff00, 0xff)
        self.write("in.bmp", bmp(1, 1, 32, bytes([4, 3, 2, 1]), 6, masks))
        self.assert_holds("in.bmp", np.array([[[1, 2, 3, 4]]]))

    def test_runs(self):
        greys = b"".join(bytes([level] * 3 + [0]) for level in (10, 20, 30))
        self.write("in.bmp", bmp(4, 2, 8, bytes([4, 1, 0, 0, 0, 3, 2, 1, 2, 0, 0, 1]), 1, greys))
        self.assert_holds("in.bmp", np.atleast_3d([[30, 20, 30, 10], [20] * 4]))

    def test_a_cut_file_is_refused(self):
        self.write("in.bmp", bmp(4, 4, 24, bytes(40)))
        self.refuses_file("in.bmp", "truncated")


class Tiff(CommandCase):
    def test_byte_orders_tiles_planes_and_compression(self):
        for order, tile, planar, depth in itertools.product("<>", (0, 16), (False, True), (8, 16)):
            with self.subTest(order=order, tile=tile, planar=planar, depth=depth):
                samples = noise(18, 21, 4 if tile else 3, 2**depth - 1)
                self.write("in.jpg", tiff(samples, depth, order, tile, planar, deflate=(depth == 8) == planar))
                self.assert_holds("in.jpg", samples, 2**depth - 1)

    def test_what_libtiff_compresses(self):
        for mode, compression in [("RGB", "tiff_lzw"), ("LA", "packbits"), ("P", "raw"), ("RGB", "jpeg")]:
            with self.subTest(mode=mode, compression=compression):
                image_of(waves(18, 21)).convert(mode).save(self.folder / "in.TIF", compression=compression)
                self.assert_holds("in.TIF", np.asarray(self.image("in.TIF").convert("RGB" if mode == "P" else mode)))

    def test_white_may_be_zero(self):
        samples = noise(6, 11, 1, 15)
        self.write("in.tif", tiff(samples, 4, tags={262: [0]}))
        self.assert_holds("in.tif", 15 - samples, 15)

    def test_what_is_written_is_read_by_libtiff(self):
        for channels, depth in [(1, 1), (1, 16), (2, 8), (3, 8), (4, 8)]:
            self.write("in.png", png(noise(6, 11, channels, 2**depth - 1), depth))
            self.round_trip("in.png", "out.tif")
            self.assert_same(self.samples("out.tif"), self.samples("in.png"))
            self.assert_holds("out.tif", noise(6, 11, channels, 2**depth - 1), 2**depth - 1)


class Refusals(CommandCase):
    def test_cmyk(self):
        for name in ("in.jpg", "in.tif"):
            image_of(waves(8, 8)).convert("CMYK").save(self.folder / name)
            self.refuses_file(name, "CMYK")

    def test_nothing_is_cut_to_its_first_frame(self):
        for name, cause in [("in.png", "animated"), ("in.tif", "several pages")]:
            with self.subTest(name):
                image_of(waves(8, 8)).save(self.folder / name, save_all=True, append_images=[image_of(noise(8, 8, 3))])
                self.refuses_file(name, cause)

    def test_a_stereo_jpeg_is_refused_and_any_other_second_image_is_reported(self):
        image_of(waves(8, 8)).save(self.folder / "in.mpo", save_all=True, append_images=[image_of(noise(8, 8, 3))])
        self.assertIn("a second image", self.must("gfc encode in.mpo -o a.gfc").stderr)
        second = self.image("in.mpo").mpinfo[0xb002][1]
        untyped, stereo = (struct.pack("<3I", kind, second["Size"], second["DataOffset"]) for kind in (0, 0x20002))
        self.write("stereo.mpo", self.read("in.mpo").replace(untyped, stereo))
        self.refuses_file("stereo.mpo", "several frames")

    def test_other_formats_are_named(self):
        image_of(waves(8, 8)).save(self.folder / "in.gif")
        self.refuses_file("in.gif", "GIF")


class Sizes(CommandCase):
    SIZES = [(1, 1), (1, 5000), (5000, 1), (9, 7)]

    def test_extreme_sizes_in_every_mode(self):
        bounds = {"--lossless": 0, "--max-error 2": 2, "--qp 10": 12, "--psnr 48": 24}
        for (height, width), (options, bound) in itertools.product(self.SIZES, bounds.items()):
            with self.subTest(height=height, width=width, options=options):
                samples = waves(height, width)
                self.write("in.png", png(samples))
                self.must(f"gfc encode in.png -o a.gfc --effort 1 {options} && gfc decode a.gfc -o out.png")
                self.assertEqual(self.samples("out.png").shape, samples.shape)
                self.assertLessEqual(abs(self.samples("out.png") - samples).max(), bound)

    def test_extreme_sizes_as_depth_and_as_views(self):
        for height, width in self.SIZES:
            with self.subTest(height=height, width=width):
                depth = waves(height, width, 1, 4000)
                self.write("depth.png", png(depth, 16))
                self.must("gfc encode depth.png -o a.gfc --depth && gfc decode a.gfc -o out.png")
                self.assert_same(self.samples("out.png"), depth)
                for index in range(4):
                    self.write(f"views/{index}.png", png(waves(height, width)))
                for options in ("--lossless", "--qp 10", "--mode vq --psnr 40", "--mode superray --qp 10",
                                "--mode superray-joint --qp 10"):
                    self.must(f"gfc encode views -o a.gfc --effort 1 {options}")
                    self.assertGreater(self.json_of("gfc compare views a.gfc")["psnr"], 35, options)
