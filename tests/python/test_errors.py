"""Wrong calls and bad files raise exceptions that name the cause, and harm nothing."""

import io
import os
import pickle
from pathlib import Path

import numpy as np

import gfc
from support import Case, light_field

FIELD = light_field()
PICTURE = FIELD[0, 0]


class WrongCalls(Case):
    def test_arrays(self):
        for array, error, cause in [
                (FIELD / 255, TypeError, r"float64.*astype\(numpy.float32\)"), ([[1, 2]], TypeError, "int64.*int32"),
                (PICTURE.astype(np.complex64), TypeError, "complex64"), ("a.png", TypeError, "not str"),
                (None, TypeError, "not NoneType"), (np.ma.masked_less(PICTURE, 99), TypeError, "mask"),
                (PICTURE[0, 0], ValueError, r"shape \(3,\)"), (FIELD[:, :0], ValueError, "empty"),
                (FIELD[0], ValueError, 'ambiguous.*"thwc"'), (FIELD[0, ..., 0], ValueError, "1 to 4 channels.*axes="),
                (FIELD[None], ValueError, '"tuvhwc"'), (np.zeros((300, 1, 8, 8), np.uint8), ValueError, "256 rows")]:
            with self.subTest(cause):
                self.assertRaisesRegex(error, cause, gfc.encode, array)

    def test_options_of_encoding(self):
        for options, error, cause in [
                (dict(losless=True), TypeError, "did you mean lossless="),
                (dict(qp="22"), TypeError, "qp= takes a number"),
                (dict(qp=64), ValueError, "qp=64: the QP must be from 0 to 63"),
                (dict(qp=np.nan), ValueError, "finite"),
                (dict(effort=2.5), ValueError, "whole number"), (dict(lossless="no"), TypeError, "True or False"),
                (dict(qp=0, lossless=True), ValueError, "qp= and lossless= do not go together"),
                (dict(mode="best"), ValueError, "one of auto, predictive"),
                (dict(mode="exact", qp=20), ValueError, "qp=: the exact mode takes no QP"),
                (dict(mode="predictive", lossless=True), ValueError, "lossless=: .*no bound"),
                (dict(max_error=0.5), ValueError, "whole number"), (dict(threads=-1), ValueError, "threads"),
                (dict(axes="hwc"), ValueError, "names 3 axes"), (dict(axes="uuhwc"), ValueError, "at most once"),
                (dict(axes="uvhcw"), ValueError, "at most 4 channels"), (dict(axes=(0, 1)), TypeError, "letters"),
                (dict(fps=30), ValueError, "fps= is for a video"), (dict(axes="tvhwc", fps=0), ValueError, "above 0"),
                (dict(axes="tvhwc", timestamps=[0, 1]), ValueError, "each of the 3 frames"),
                (dict(timestamps=[1403636579763555584]), ValueError, "seconds"),
                (dict(max_value=100), ValueError, "above the maximum of 100"),
                (dict(max_value=256), ValueError, "range"),
                (dict(max_value=1), ValueError, "return as bool"), (dict(depth=True), ValueError, "one channel"),
                (dict(depth=FIELD[..., 0]), TypeError, "with_depth="),
                (dict(depth_qp=9), ValueError, "needs with_depth="),
                (dict(with_depth=PICTURE[..., 0]), ValueError, "one map for each view"),
                (dict(with_depth=FIELD[..., 0] / 9), TypeError, r"with_depth.astype"),
                (dict(with_depth=FIELD[..., 0], no_reading=range(9)), ValueError, "at most 8"),
                (dict(names=["a"]), ValueError, "12 different names"),
                (dict(names=[f"../{index}" for index in range(12)]), ValueError, "inside a folder"),
                (dict(metadata={"camera": b"1"}), ValueError, "four characters"),
                (dict(metadata={"pose": 1}), TypeError, "bytes"), (dict(metadata={"axes": b"1"}), ValueError, "axes="),
                (dict(present=np.zeros((3, 4), bool)), ValueError, "no view is present"),
                (dict(progress=True), TypeError, "function"), (dict(bpp=1e-6), gfc.Error, "bytes|size|bits")]:
            with self.subTest(cause):
                self.assertRaisesRegex(error, cause, gfc.encode, FIELD, **options)

    def test_options_of_decoding(self):
        data = gfc.encode(FIELD)
        for options, error, cause in [
                (dict(qp=3), TypeError, "no option qp="), (dict(threads=-1), ValueError, "threads=-1"),
                (dict(view=(3, 0)), IndexError, "view=3"), (dict(view=1), TypeError, "row, column"),
                (dict(frame=1), IndexError, "frame=1"), (dict(region=(30, 0, 3, 3)), ValueError, "32x24"),
                (dict(with_depth=True), ValueError, "no depth"),
                (dict(max_views=4), gfc.LimitError, "max_views= raises"),
                (dict(max_work=4), gfc.LimitError, "max_work= raises")]:
            with self.subTest(cause):
                self.assertRaisesRegex(error, cause, gfc.decode, data, **options)
        self.assertRaisesRegex(TypeError, "gfc.read", gfc.decode, "a.gfc")
        self.assertRaisesRegex(ValueError, "gfc.write", gfc.open, "a.gfc", "w")
        self.assertRaisesRegex(TypeError, "binary file", gfc.read, io.StringIO())
        self.assertRaisesRegex(TypeError, "path", gfc.write, FIELD, FIELD)
        self.assertRaisesRegex(ValueError, "outside the grid", gfc.render, data, (0, 3.5))
        self.assertRaisesRegex(ValueError, "aperture", gfc.render, data, aperture=-1)
        self.assertRaisesRegex(gfc.UnsupportedError, "unsigned", gfc.render, gfc.encode(FIELD.astype(np.float32)))

    def test_indices(self):
        field = gfc.open(gfc.encode(FIELD))
        for key, cause in [(3, "index 3 is out of bounds for axis 0"), ((0, -5), "axis 1 with size 4"),
                           ((0,) * 6, "too many"), ((..., ...), "one ellipsis"), ([0, 1], "not list"),
                           (True, "not bool"), (1.0, "not float"), (np.array([1]), "not ndarray")]:
            self.assertRaisesRegex(IndexError, cause, field.__getitem__, key)


class BadFiles(Case):
    def test_every_cut_and_every_damaged_byte(self):
        small = light_field(2, 2, 8, 8)
        for data in (gfc.encode(small, qp=30), gfc.encode(small, axes="tvhwc", qp=30, with_depth=small[..., 0] // 64)):
            for size in range(len(data)):
                self.assertRaises(gfc.TruncatedError if size >= 4 else gfc.FormatError, gfc.decode, data[:size])
                self.assertRaises(gfc.Error, gfc.decode, data[:size] + bytes([data[size] ^ 16]) + data[size + 1:])

    def test_a_cut_file_names_itself_and_gives_what_it_has(self):
        data = gfc.encode(light_field(3, 3), lossless=True)
        Path("cut.gfc").write_bytes(data[:len(data) // 2])
        for function in (gfc.read, gfc.verify, gfc.render):
            with self.assertRaisesRegex(gfc.TruncatedError, "^cut.gfc: .*truncated") as caught:
                function("cut.gfc")
        self.assertEqual(repr(pickle.loads(pickle.dumps(caught.exception))), repr(caught.exception))
        with gfc.open("cut.gfc") as field:
            self.assertRaises(gfc.TruncatedError, field.__getitem__, ...)
            self.assertSame(field[1, 1], light_field(3, 3)[1, 1])
        for key in (..., (0, 0)):
            with self.assertWarnsRegex(UserWarning, r"views are lost.*\(0, 0\)"):
                saved = gfc.open("cut.gfc", salvage=True)[key]
            whole = saved.any(axis=(-1, -2, -3), keepdims=True)
            self.assertSame(saved, light_field(3, 3)[key] * whole)

    def test_salvage_passes_over_a_lost_head(self):
        parts = [gfc.encode(view, lossless=True) for view in FIELD[0]]
        parts[1] = b"lost" + parts[1][4:]
        with self.assertWarnsRegex(UserWarning, "frame 1: .*left out"):
            self.assertSame(gfc.decode(b"".join(parts), salvage=True), FIELD[0, [0, 2, 3]])

    def test_paths(self):
        Path("text.gfc").write_text("This is no picture.")
        self.assertRaisesRegex(gfc.FormatError, "text.gfc: .*GFC", gfc.open, "text.gfc")
        self.assertRaisesRegex(FileNotFoundError, "'absent.gfc'", gfc.read, "absent.gfc")
        self.assertRaises(IsADirectoryError, gfc.read, ".")
        self.assertRaisesRegex(FileNotFoundError, "'absent/a.gfc'", gfc.write, "absent/a.gfc", PICTURE)
        self.assertRaises(IsADirectoryError, gfc.write, ".", PICTURE)
        self.assertRaisesRegex(OSError, "No space", gfc.write, "/dev/full", PICTURE)

    def test_a_failed_write_leaves_the_old_file(self):
        Path("a.gfc").write_bytes(b"old")
        clip = FIELD[0] // 2
        clip[-1, 0, 0] = 200
        self.assertRaises(ValueError, gfc.write, "a.gfc", clip, axes="thwc", low_delay=True, max_value=150)
        self.assertEqual((os.listdir(), Path("a.gfc").read_bytes()), (["a.gfc"], b"old"))

    def test_the_exception_of_a_file_object_comes_through(self):
        class Failing(io.RawIOBase):
            def seekable(self):
                return True

            def seek(self, *_):
                return 0

            def read(self, _):
                raise ConnectionError("gone")

            write = read

        self.assertRaisesRegex(ConnectionError, "gone", gfc.read, Failing())
        self.assertRaisesRegex(ConnectionError, "gone", gfc.write, Failing(), PICTURE)
