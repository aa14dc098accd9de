"""gfc.convert and `python -m gfc convert`, on one scene."""

import os
from pathlib import Path

import h5py
import numpy as np
import scipy.io
from PIL import Image

import gfc
from support import PROGRAMS, Case, as_type, light_field

FIELD = light_field(5, 6)


def save_hdf5(path, **arrays):
    with h5py.File(path, "w") as file:
        file.update(arrays)


def save_mat73(path, **arrays):
    """As MATLAB does: behind a header of text, with the axes reversed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            kind = {"float64": "double", "float32": "single"}.get(array.dtype.name, array.dtype.name)
            file.create_dataset(name, data=array.T, compression="gzip").attrs["MATLAB_class"] = np.bytes_(kind)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save_mat5(path, **arrays):
    scipy.io.savemat(path, arrays, do_compression=True)


class Convert(Case):
    def check(self, source, expected, **options):
        notes = gfc.convert(source, "out.gfc", lossless=True, effort=1, **options)
        self.assertSame(gfc.read("out.gfc"), expected)
        return "; ".join(notes)

    def refuse(self, source, cause, error=ValueError, **options):
        self.assertRaisesRegex(error, f"^{source}: .*{cause}", gfc.convert, source, "refused.gfc", **options)
        self.assertFalse(os.path.exists("refused.gfc"))

    def test_the_toolbox_with_its_channel_of_weights(self):
        field = as_type(light_field(5, 5, channels=4), "uint16")
        for save in (save_mat5, save_mat73):
            save("a.mat", LF=field, Thumb=field[0, 0])
            self.assertEqual(self.check("a.mat", field), "only LF is stored, not Thumb")
        scipy.io.savemat("a.mat", {"LF": field, "DecodeOptions": {"Precision": "single"}})
        self.assertIn("not DecodeOptions", self.check("a.mat", field))

    def test_doubles_need_a_cast(self):
        for save in (save_mat5, save_mat73):
            save("a.mat", LF=FIELD / 255)
            self.refuse("a.mat", "float64.*dtype=", TypeError)
            self.assertEqual(self.check("a.mat", FIELD, dtype="uint8"), "values from 0 to 1 are scaled to 0 to 255")
        self.check("a.mat", as_type(FIELD, "uint16"), dtype=np.uint16)
        self.assertIn("changes the samples", self.check("a.mat", (FIELD / 255).astype(np.float32), dtype="float32"))

    def test_a_cast_keeps_the_values_or_is_refused(self):
        np.save("a.npy", FIELD.astype(np.float64))
        self.assertEqual(self.check("a.npy", FIELD, dtype="uint8"), "")
        np.save("a.npy", np.array([[np.nan, np.inf, 1.5]] * 2))
        self.assertEqual(self.check("a.npy", np.load("a.npy").astype(np.float16), dtype="float16"), "")
        for values, dtype in [([0, 1.02], "uint8"), ([0, np.nan], "uint8"), ([-1, 2], "uint16"), ([0, 256], "uint8"),
                              ([0, 1e6], "float16"), ([0, 0.5], "int16"), ([0, 2], "bool")]:
            np.save("a.npy", np.array([values] * 2))
            self.refuse("a.npy", f"{dtype} cannot hold", dtype=dtype)

    def test_axes_are_found(self):
        for order in ("uvhwc", "hwcuv", "hwuvc", "uvchw", "cuvhw"):
            for save in (save_mat5, save_mat73):
                save("a.mat", field=np.einsum(f"uvhwc->{order}", FIELD))
                self.assertEqual(f"taken as {order}" in self.check("a.mat", FIELD), order != "uvhwc")
        for stored, expected in [(FIELD, FIELD), (FIELD.T, FIELD), (FIELD[..., 0], FIELD[..., 0])]:
            save_hdf5("a.h5", LF=stored, GT_DEPTH=FIELD[..., 0] / 9)
            self.check("a.h5", expected)

    def test_or_asked_for(self):
        small = light_field(3, 3)
        save_mat5("a.mat", LF=small.transpose(2, 3, 4, 0, 1))
        self.refuse("a.mat", "axes=, such as 'hwcuv' or 'hwuvc'")
        self.check("a.mat", small, axes="hwcuv")
        save_hdf5("a.h5", data=FIELD.transpose(0, 1, 4, 2, 3))
        self.refuse("a.h5", "'uvchw' or 'vucwh'")
        save_hdf5("a.h5", data=FIELD[0])
        self.refuse("a.h5", "'thwc'")
        self.check("a.h5", FIELD[0], axes="thwc", fps=30)

    def test_the_mosaics_of_super_resolution(self):
        views = (FIELD[..., 0] / 255).astype(np.float32)
        mosaic = views.transpose(0, 2, 1, 3).reshape(5 * 24, 6 * 32)
        save_hdf5("a.h5", Hr_SAI_y=mosaic.T, Lr_SAI_y=mosaic[::2, ::2].T)
        self.refuse("a.h5", "variable= takes one of Hr_SAI_y .*Lr_SAI_y")
        self.refuse("a.h5", "no array 'Hr'", variable="Hr")
        self.refuse("a.h5", "grid=", variable="Hr_SAI_y")
        self.refuse("a.h5", "does not divide", variable="Hr_SAI_y", grid=(7, 7))
        self.check("a.h5", views, variable="Hr_SAI_y", grid=(5, 6))

    def test_cut_files(self):
        for name, save in [("a.mat", save_mat5), ("b.mat", save_mat73), ("c.h5", save_hdf5),
                           ("d.npy", lambda path, LF: np.save(path, LF))]:
            save(name, LF=FIELD)
            data = Path(name).read_bytes()
            for size in (0, 50, len(data) // 2):
                Path(name).write_bytes(data[:size])
                self.refuse(name, "no valid", gfc.FormatError)

    def test_images_give_the_bytes_of_the_command(self):
        self.run_program(PROGRAMS / "render_sample", "--grid", "2x3", "--size", "32x24", "views")
        Path("views/notes.txt").write_text("left out")
        Image.fromarray(np.maximum(as_type(FIELD[0, 0, ..., 0], "uint16"), 65535 * np.eye(24, 32, dtype=np.uint16))
                        ).save("map.png")
        for source, flags in [("map.png", "--depth --qp 30"), ("views", "--qp 30")]:
            said = self.module(f"convert {source} -o ours.gfc {flags}")
            self.command(f"encode {source} -o theirs.gfc {flags}")
            self.assertEqual(Path("ours.gfc").read_bytes(), Path("theirs.gfc").read_bytes())
        self.assertIn("notes.txt", said)
        self.refuse("views", "dtype= is for files of arrays", dtype="uint8")

    def test_the_command_line(self):
        save_mat73("a.mat", LF=FIELD / 255)
        self.assertRegex(self.module("convert a.mat -o a.gfc", 2), "^a.mat: .*float64.*--dtype with float32")
        self.assertIn("--qp 99: the QP", self.module("convert a.mat -o a.gfc --qp 99", 2))
        self.assertEqual(self.module("convert b.mat -o a.gfc", 1), "b.mat: No such file or directory\n")
        self.assertEqual(os.listdir(), ["a.mat"])
        self.module("convert a.mat -o a.gfc --dtype uint8 --lossless --fast-decode")
        self.assertSame(gfc.read("a.gfc"), FIELD)
        self.assertRaisesRegex(ValueError, "is the input", gfc.convert, "a.mat", "./a.mat")
