"""Signed, 32-bit and floating-point samples, and the files that hold them."""
import io
import itertools

import numpy as np

from support import CommandCase, waves
from writers import exr, tiff_pages

TYPES = ("i1", "i2", "u4", "i4", "f2", "f4")


def any_bits(kind, *shape):
    return np.frombuffer(np.random.default_rng(2).bytes(np.prod(shape) * int(kind[1])), kind).reshape(shape)


def light(height=40, width=48):
    """Twelve octaves."""
    return (2 ** (waves(height, width, 3, 12000) / 1000 - 6)).astype("f4")


def pfm(samples):
    height, width = samples.shape[:2]
    return f"P{'F' if samples.ndim > 2 else 'f'}\n{width} {height}\n-1.0\n".encode() + samples[::-1].tobytes()


class ArrayCase(CommandCase):
    def store(self, name, array):
        file = io.BytesIO()
        np.save(file, array)
        self.write(name, file.getvalue())

    def array(self, name):
        return np.load(self.folder / name)

    def coded(self, array, options):
        self.store("in.npy", array)
        self.must(f"gfc encode in.npy -o a.gfc --effort 2 {options} && gfc decode a.gfc -o out.npy")
        return self.array("out.npy")

    def assert_bits(self, actual, expected):
        self.assertEqual((actual.dtype, actual.shape), (expected.dtype, expected.shape))
        self.assertEqual(actual.tobytes(), expected.tobytes())

    def assert_within(self, actual, expected, bound):
        finite = np.isfinite(expected)
        self.assert_bits(actual[~finite], expected[~finite])
        self.assertLessEqual(np.abs(actual[finite].astype(float) - expected[finite].astype(float)).max(), bound)


class SampleTypes(ArrayCase):
    def test_any_bits_return_in_every_type_and_count_of_channels(self):
        for kind, channels in itertools.product(TYPES, (1, 2, 3, 4)):
            with self.subTest(kind=kind, channels=channels):
                samples = any_bits(kind, 7, 9, channels)
                self.assert_bits(self.coded(samples, "--lossless"), samples)

    def test_large_maps_with_special_values_return(self):
        y, x = np.indices((70, 90))
        for samples in (np.sin(x / 9) * y + 0.001 * x * y, 1e-42 * x * y, 1e30 ** np.cos(x * y)):
            samples = samples.astype("f4")
            samples[3, :6] = np.nan, np.inf, -np.inf, -0.0, 0, 3.4e38
            self.assert_bits(self.coded(samples, ""), samples)
        whole = (x * 19999999 + y ** 3 - 10 ** 9).astype("i4")
        self.assert_bits(self.coded(whole, ""), whole)

    def test_a_bound_holds(self):
        for kind, scale, bound in [("f4", 1, 0.001), ("f4", 1e4, 0.001), ("f4", 1, 1e-7), ("f2", 1, 0.01),
                                   ("i2", 200, 3), ("i4", 1e6, 70000), ("u4", 1e6, 5), ("i1", 1, 1)]:
            with self.subTest(kind=kind, scale=scale):
                samples = (scale * (light() - (kind != "u4"))).astype(kind)
                if kind[0] == "f":
                    samples[5, 5] = np.nan, np.inf, -np.inf
                self.assert_within(self.coded(samples, f"--max-error {bound}"), samples, bound)
                self.assertEqual(self.json_of("gfc info a.gfc")["frames"][0]["max_error"], bound)
                self.assertLessEqual(self.json_of("gfc compare in.npy a.gfc")["largest_error"], bound)

    def test_whole_samples_take_whole_bounds(self):
        self.store("in.npy", any_bits("i2", 4, 5))
        self.refuses("gfc encode in.npy -o a.gfc --max-error 0.5", 2, "--max-error", "whole number")

    def test_lossy_light_errs_in_proportion(self):
        samples = light()
        errors = np.abs(np.log2(self.coded(samples, "--qp 10") / samples))
        self.assertLess(errors[samples > 1].mean(), 0.03)
        self.assertLess(errors[(samples > 0.1) & (samples < 1)].mean(), 0.06)
        self.assertLess(len(self.read("a.gfc")), samples.nbytes / 8)

    def test_tiff_holds_every_type(self):
        for kind, channels in zip(TYPES, (1, 3, 1, 2, 4, 3)):
            samples = any_bits(kind, 5, 6, channels)
            self.write("in.tif", tiff_pages(({338: 2} if channels % 2 == 0 else {}, samples)))
            self.round_trip("in.tif", "out.tif")
            self.assertTrue(self.read("out.tif").endswith(samples.tobytes()))
            self.round_trip("out.tif", "out.npy")
            self.assert_bits(np.atleast_3d(self.array("out.npy")), samples)

    def test_pfm_returns_byte_for_byte(self):
        for samples in (any_bits("f4", 5, 6), any_bits("f4", 5, 6, 3)):
            self.write("in.pfm", pfm(samples))
            self.round_trip("in.pfm", "out.pfm")
            self.assertEqual(self.read("out.pfm"), self.read("in.pfm"))

    def test_openexr_keeps_samples_and_names_what_it_leaves_out(self):
        for kind, names in [("f2", "RGBA"), ("f4", "Z"), ("u4", "UV")]:
            samples = any_bits(kind, 5, 6, len(names))
            planes = {name: samples[..., c] for c, name in enumerate(names)}
            extra = {"mist": np.ones((5, 6), "f4")} if names == "RGBA" else {}
            self.write("in.exr", exr(planes | extra, [("owner", "string", b"me")]))
            if "no OpenEXR" in self.shell("gfc encode in.exr -o a.gfc").stderr:
                self.skipTest("built without OpenEXR")
            said = self.round_trip("in.exr", "out.exr").stderr
            self.assertTrue(all(name in said for name in ("owner", *extra)), said)
            self.assertTrue(all(name.encode() + b"\0" in self.read("out.exr")[:110] for name in names))
            self.round_trip("out.exr", "out.npy")
            self.assert_bits(np.atleast_3d(self.array("out.npy")), samples)
        self.write("cut.exr", self.read("in.exr")[:-9])
        self.refuses_file("cut.exr")

    def test_no_format_converts_samples_silently(self):
        self.coded(any_bits("i4", 4, 5), "")
        for name in ("out.png", "out.pgm", "out.pfm", "out.exr"):
            self.refuses(f"gfc decode a.gfc -o {name}", 2, name, "32-bit signed")
        self.refuses("gfc encode in.npy -o b.gfc --profile full", 2, "extended")

    def test_arrays_keep_their_shape(self):
        for shape in [(5, 6), (5, 6, 1), (3, 5, 6), (3, 5, 6, 3), (2, 3, 5, 6), (2, 3, 5, 6, 1), (2, 3, 5, 6, 4)]:
            samples = any_bits("u1", *shape)
            self.assert_bits(self.coded(samples, "--lossless"), samples)
        self.must("gfc decode a.gfc -o views")
        self.assert_same(self.samples("views/view_01_02.png"), samples[1, 2])
        self.round_trip("views", "again.npy", "--order row-col")
        self.assert_bits(self.array("again.npy"), samples)

    def test_arrays_may_have_any_order_of_bytes_and_axes(self):
        samples = any_bits("i2", 2, 3, 5, 6, 3)
        self.assert_bits(self.coded(np.asfortranarray(samples.astype(">i2")), ""), samples)

    def test_arrays_that_cannot_be_kept_are_refused(self):
        for array, status, phrase in [(np.ones((5, 6)), 2, "64-bit"), (np.ones((5, 6), "i8"), 1, "i8"),
                                      (np.ones(9, "f4"), 1, "shape"), (np.ones((0, 5), "f4"), 1, "shape")]:
            self.store("in.npy", array)
            self.refuses("gfc encode in.npy -o a.gfc", status, "in.npy", phrase)
        self.store("in.npy", np.ones((50, 60), "f4"))
        self.refuses("gfc encode in.npy -o a.gfc --max-pixels 100", 1, "--max-pixels")
        self.write("in.npy", self.read("in.npy")[:-1])
        self.refuses_file("in.npy", "truncated")

    def test_light_fields_and_sequences_of_floats(self):
        frames = [light()[:, i:i + 32] for i in range(4)]
        for i, frame in enumerate(frames):
            self.write(f"in/{i}.pfm", pfm(frame))
        for shape, options in itertools.product(("--sequence", "--grid 1x4"), ("--max-error 0.01", "--qp 4")):
            self.must(f"gfc encode in -o a.gfc --effort 2 {shape} {options} && gfc decode a.gfc -o out --format npy")
            for i, frame in enumerate(frames):
                self.assert_within(self.array(f"out/{i}.npy"), frame, 0.01 if "max" in options else 8)
