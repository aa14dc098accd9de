"""Pillow, imageio and Zarr."""

import importlib
import io
import sys
import unittest
from pathlib import Path

import imageio
import numpy as np
import zarr
from PIL import Image, ImageOps, ImageSequence

import gfc
from gfc.numcodecs import GFC
from support import Case, as_type, light_field

importlib.import_module("gfc.imageio")
importlib.import_module("gfc.pillow")

FIELD = light_field()
PICTURE = FIELD[0, 0]


class Pillow(Case):
    def test_modes(self):
        colour = Image.fromarray(light_field(channels=4)[0, 0])
        grey = [Image.fromarray(as_type(PICTURE[..., 0], dtype)) for dtype in ("uint16", "int32", "float32")]
        for image in (*(colour.convert(mode) for mode in ("1", "L", "LA", "RGB", "RGBA")), *grey):
            image.save("a.gfc", lossless=True)
            with Image.open("a.gfc") as opened:
                self.assertEqual((opened.format, opened.mode, opened.size), ("GFC", image.mode, image.size))
                self.assertEqual(opened.tobytes(), image.tobytes())
                opened.putpixel((0, 0), 0)
        colour.convert("RGB").convert("P").save("a.gfc", lossless=True)
        self.assertSame(gfc.read("a.gfc"), np.asarray(colour.convert("RGB").convert("P").convert("RGB")))
        self.assertRaisesRegex(OSError, "mode CMYK", colour.convert("CMYK").save, "b.gfc")

    def test_options_give_the_same_bytes(self):
        buffer = io.BytesIO()
        Image.fromarray(PICTURE).save(buffer, "GFC", qp=30, effort=2)
        self.assertEqual(buffer.getvalue(), gfc.encode(PICTURE, qp=30, effort=2))

    def test_views_and_frames(self):
        gfc.write("a.gfc", as_type(FIELD, "uint16").T, axes="cwhvu", lossless=True)
        with Image.open("a.gfc") as image:
            frames = [frame.copy() for frame in ImageSequence.Iterator(image)]
        self.assertSame(np.stack(frames), FIELD.reshape(12, 24, 32, 3))
        frames[0].save("b.gfc", save_all=True, append_images=frames[1:4], duration=40, lossless=True)
        with gfc.open("b.gfc") as clip:
            self.assertEqual((clip.axes, clip.fps), ("thwc", 25))
            self.assertSame(clip[...], FIELD[0])

    def test_profile_and_orientation(self):
        exif = Image.Exif()
        exif[0x0112] = 6
        Image.fromarray(PICTURE).save("a.gfc", lossless=True, exif=exif, icc_profile=b"profile")
        self.assertEqual(gfc.open("a.gfc").metadata["ornt"], b"\6")
        gfc.write("b.gfc", PICTURE, lossless=True, metadata={"ornt": b"\6", "iccp": b"profile"})
        for name in ("a.gfc", "b.gfc"):
            with Image.open(name) as image:
                self.assertEqual(image.info["icc_profile"], b"profile")
                self.assertSame(np.asarray(ImageOps.exif_transpose(image)), np.rot90(PICTURE, -1))

    def test_a_cut_file(self):
        with Image.open(io.BytesIO(gfc.encode(PICTURE)[:-9])) as image:
            self.assertRaisesRegex(OSError, "truncated", image.load)


class Imageio(Case):
    api = getattr(imageio, "v2", imageio)

    def test_pictures(self):
        self.api.imwrite("a.gfc", PICTURE, qp=30)
        self.assertEqual(Path("a.gfc").read_bytes(), gfc.encode(PICTURE, qp=30))
        self.assertSame(self.api.imread("a.gfc"), gfc.read("a.gfc"))
        self.assertSame(self.api.imread(self.api.imwrite("<bytes>", PICTURE, format="GFC", lossless=True)), PICTURE)

    def test_a_light_field_is_one_image(self):
        gfc.write("a.gfc", FIELD, lossless=True)
        self.assertSame(self.api.imread("a.gfc"), FIELD)

    def test_video(self):
        with self.api.get_writer("a.gfc", fps=25, lossless=True) as writer:
            for frame in FIELD[0]:
                writer.append_data(frame)
        self.api.mimwrite("b.gfc", list(FIELD[0]), fps=25, lossless=True)
        self.assertEqual(Path("a.gfc").read_bytes(), Path("b.gfc").read_bytes())
        self.assertSame(np.stack(self.api.mimread("a.gfc")), FIELD[0])
        with self.api.get_reader("a.gfc") as reader:
            self.assertEqual((reader.get_length(), reader.get_meta_data()["fps"]), (4, 25))

    def test_a_failed_write_leaves_the_old_file(self):
        Path("a.gfc").write_bytes(b"old")
        self.assertRaisesRegex(ValueError, "QP", self.api.imwrite, "a.gfc", PICTURE, qp=99)
        self.assertEqual(Path("a.gfc").read_bytes(), b"old")

    @unittest.skipUnless(hasattr(imageio, "v3"), "this imageio is older than its third API")
    def test_third_api(self):
        for array, options in [(FIELD, {}), (FIELD[0], {"axes": "thwc"}), (FIELD[0], {"is_batch": True})]:
            imageio.v3.imwrite("a.gfc", array, lossless=True, **options)
            self.assertSame(imageio.v3.imread("a.gfc"), array)
            self.assertEqual(imageio.v3.improps("a.gfc").shape, array.shape)
        self.assertSame(imageio.v3.imread("a.gfc", index=2), FIELD[0, 2])
        self.assertSame(np.stack(list(imageio.v3.imiter("a.gfc"))), FIELD[0])
        self.assertSame(imageio.v3.imread(imageio.v3.imwrite("<bytes>", FIELD, extension=".gfc", lossless=True)), FIELD)


class Zarr(Case):
    def store(self, array, chunks, codec, order="C"):
        version = {} if zarr.__version__.startswith("2.") else {"zarr_format": 2}
        stored = zarr.open("a.zarr", mode="w", shape=array.shape, chunks=chunks, dtype=array.dtype, compressor=codec,
                           order=order, **version)
        stored[...] = array
        return zarr.open("a.zarr", mode="r+")

    def test_chunks_of_any_shape_and_order_are_lossless(self):
        for array, chunks in [(FIELD, (3, 4, 16, 20, 3)), (FIELD[None], (1, 1, 4, 24, 32, 3)),
                              (FIELD[0], (3, 24, 32, 3)),
                              (as_type(FIELD[..., 0], "float32"), (2, 2, 24, 32)), (PICTURE[:, 0, 0], (10,))]:
            for order in "CF":
                stored, expected = self.store(array, chunks, GFC(), order), array.copy()
                stored[..., 1:2] = expected[..., 1:2] = 7
                self.assertSame(stored[...], expected)
                self.assertSame(stored[tuple(map(slice, chunks))], expected[tuple(map(slice, chunks))])

    def test_a_chunk_is_a_gfc_file_and_the_store_opens_with_no_import(self):
        self.store(FIELD, FIELD.shape, GFC(qp=np.int64(30)))
        self.assertEqual(Path("a.zarr/0.0.0.0.0").read_bytes(), gfc.encode(FIELD, qp=30))
        total = self.run_program(sys.executable, "-B", "-c",
                                 "import zarr; print(zarr.open('a.zarr', mode='r')[...].sum())")
        self.assertEqual(int(total), gfc.read("a.zarr/0.0.0.0.0").sum())

    def test_what_it_refuses(self):
        self.assertRaisesRegex(ValueError, "QP", GFC, qp=99)
        self.assertRaisesRegex(ValueError, "needs a quality", GFC, lossless=False)
        self.assertRaisesRegex(TypeError, "byte order", GFC().encode, PICTURE.astype(">u2"))
        self.assertRaisesRegex(TypeError, "float64", GFC().encode, PICTURE / 2)
