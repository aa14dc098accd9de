"""gfc.encode, decode, write and read, beside the command."""

import gzip
import io
import json
import os
import threading
import tracemalloc
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np

import gfc
from support import SOURCE, Case, as_type, light_field

TYPES = "bool uint8 uint16 int8 int16 uint32 int32 float16 float32".split()


def depth_map(dtype=np.uint16, **sizes):
    samples = light_field(channels=1, **sizes)[..., 0].astype(dtype) * 9
    samples[..., 3:9, 5:12] = 0
    return samples


class BesideTheCommand(Case):
    def check(self, array, flags="", **options):
        np.save("in.npy", array)
        self.command(f"encode in.npy -o theirs.gfc {flags}")
        data = gfc.encode(array, **options)
        self.assertEqual(data, Path("theirs.gfc").read_bytes(), (array.shape, array.dtype, flags))
        self.command("decode theirs.gfc -o out.npy")
        self.assertSame(gfc.decode(data), np.load("out.npy").reshape(array.shape))
        return data

    def test_every_type(self):
        for dtype in TYPES:
            array = as_type(light_field(2, 2), dtype)
            self.check(array)
            self.assertSame(gfc.decode(self.check(array, "--lossless", lossless=True)), array)

    def test_every_shape(self):
        field = light_field(channels=4)
        for array in (field[0, 0, ..., 0], *(field[0, 0, ..., :count] for count in (1, 2, 3, 4)), field[..., 0],
                      field[..., :1], field[:1, :1], field[:1, :1, ..., 0], field[:, :1], field[0, 0, :1, :1, 0]):
            self.check(array)
        self.check(field[0], axes="vhwc")
        self.check(field[0, ..., 0], axes="vhw")

    def test_options(self):
        for flags, options in [
                ("--qp 30.5 --effort 2", dict(qp=30.5, effort=2)), ("--psnr 36", dict(psnr=36)),
                ("--bpp 3", dict(bpp=3)), ("--max-error 3", dict(max_error=3)),
                ("--lossless --fast-decode", dict(lossless=True, fast_decode=True)),
                ("--regions --fast-decode", dict(regions=True, fast_decode=True)),
                ("--tune perceptual --profile full", dict(tune="perceptual", profile="full")),
                ("--mode superray --qp 10", dict(mode="superray", qp=10)),
                ("--mos 0.5 --dictionaries 2 --background 1,2,3", dict(mos=0.5, dictionaries=2, background=(1, 2, 3))),
                ("--access-bound 2 --even-quality", dict(access_bound=2, even_quality=True)),
                ("--toolset gwp-gft", dict(toolset="gwp-gft")),
                ("--no-graph --threads 1", dict(no_graph=True, threads=1)),
                ("", dict(lossless=False, qp=None))]:
            self.check(light_field(2, 3), flags, **options)
        self.check(light_field(1, 2, channels=4), "--exact-alpha", exact_alpha=True)

    def test_depth(self):
        maps = depth_map(rows=2, columns=2)
        self.check(maps, "--depth --depth-unit 0.001", depth=True, depth_unit=0.001)
        self.check(maps, "--depth --qp 30 --no-reading none", depth=True, qp=30, no_reading="none")
        maps[..., 15:, 20:] = 65535
        self.check(maps, "--depth --max-error 4", depth=True, max_error=4)
        metres = depth_map(np.float32)[0, 0] / 1000
        self.check(metres, "--depth --depth-step 0.004 --max-error 1 --no-reading 0 --no-reading 1.2", depth=True,
                   depth_step=0.004, max_error=1, no_reading=[0, 1.2])
        metres[0, 0] = np.nan
        self.check(metres, "--depth --depth-step 0.004", depth=True, depth_step=0.004)

    def test_attached_depth(self):
        for maps, flags, options in [
                (depth_map(), "", {}), (depth_map(height=12, width=16), "--depth-qp 20", dict(depth_qp=20)),
                (depth_map(np.float32) / 1000, "--depth-step 0.002", dict(depth_step=0.002)),
                (depth_map(np.float32), "--depth-max-error 0.5", dict(depth_max_error=0.5))]:
            np.save("maps.npy", maps)
            data = self.check(light_field(), f"--with-depth maps.npy {flags}", with_depth=maps, **options)
            self.command("decode theirs.gfc -o out.npy --with-depth maps_out.npy")
            colour, depth = gfc.decode(data, with_depth=True)
            self.assertSame(colour, np.load("out.npy"))
            self.assertSame(depth, np.load("maps_out.npy")[..., 0])

    def test_disparity_for_synthesis(self):
        views = light_field(1, 3)[0]
        for name, view in zip("lmr", views):
            np.save(name, view)
        self.check(np.full(views.shape[1:3], 4, np.uint8),
                   "--depth --views l.npy m.npy r.npy --disparity-scale 4 --qp 30",
                   depth=True, views=views, disparity_scale=4, qp=30)

    def test_video(self):
        clip = light_field(1, 5)[0]
        gfc.write("ours.gfc", clip, axes="thwc", qp=26, fps="30000/1001", group=3)
        os.mkdir("frames")
        for index, frame in enumerate(clip):
            np.save(f"frames/{index}.npy", frame)
        self.command("encode frames --sequence --qp 26 --fps 30000/1001 --group 3 -o theirs.gfc")
        with gfc.open("ours.gfc") as ours, gfc.open("theirs.gfc") as theirs:
            self.assertSame(ours[...], theirs[...])
            self.assertEqual((ours.axes, ours.fps, theirs.fps), ("thwc", 30000 / 1001, 30000 / 1001))
            self.assertEqual(theirs.names, [f"{index}.npy" for index in range(5)])

    def test_render(self):
        gfc.write("a.gfc", light_field(height=70), qp=20)
        self.command("render a.gfc --at 0.5,2.25 --focus 1 --aperture 1.5 -o out.npy")
        self.assertSame(gfc.render("a.gfc", (0.5, 2.25), focus=1, aperture=1.5), np.load("out.npy"))
        self.command("render a.gfc -o out.npy")
        with gfc.open("a.gfc") as field:
            self.assertSame(field.render(), np.load("out.npy"))
            self.assertSame(field.render((2, 1)), field[2, 1])

    def test_conformance_streams(self):
        """They have what no array gives: YUV, gaps, slabs, and frames that differ."""
        kinds = set()
        for manifest in (SOURCE / "conformance").glob("*/manifest.jsonl"):
            for entry in map(json.loads, manifest.read_text().splitlines()):
                if "sha256" in entry and not entry["stream"].startswith(("head-", "limits-")):
                    self.check_stream(manifest.parent / "streams" / entry["stream"], kinds)
        self.assertGreater(len(kinds), 20)

    def check_stream(self, path, kinds):
        with gfc.open(path, frame=0) as array:
            kind = (array.axes, array.dtype, array.present.all(), array.is_depth, "yuv" in path.name and path.name)
            if kind in kinds:
                return
            kinds.add(kind)
            first = dict(zip([letter for letter in array.axes if letter in "suv"], np.argwhere(array.present)[0]))
            place = f"--frame 0 --slab {first.get('s', 0)}"
            self.command(f"decode {path} {place} --view {first.get('u', 0)},{first.get('v', 0)} -o out.npy")
            view = array[tuple(first.values())]
            self.assertSame(view, np.load("out.npy").reshape(view.shape))
            self.assertSame(array[(*first.values(), slice(1, 4), slice(2, None))], view[1:4, 2:])
            if "yuv" in path.name:
                self.command(f"render {path} {place} --aperture 1 -o out.npy")
                self.assertSame(array.render(aperture=1), np.load("out.npy"))


class RoundTrips(Case):
    def test_strides_and_byte_order_change_no_byte(self):
        for dtype in ("uint8", "uint16", "float32"):
            field = as_type(light_field(), dtype)
            unaligned = np.frombuffer(b"\0" + field.tobytes(), field.dtype, offset=1).reshape(field.shape)
            for array in (field[::-1, ::2, ::-1, 1::3, ::-1], np.asfortranarray(field), unaligned,
                          field.astype(field.dtype.newbyteorder()), np.broadcast_to(field[:1, :1], field.shape)):
                self.assertEqual(gfc.encode(array, lossless=True),
                                 gfc.encode(np.ascontiguousarray(array, dtype), lossless=True))

    def test_axes_return_in_their_order(self):
        field = light_field()
        for axes, array in [
                ("chw", field[0, 0].transpose(2, 0, 1)), ("wh", field[0, 0, ..., 0].T), ("cwhvu", field.T),
                ("thwc", field[0]), ("thwc", field[0, :1]), ("thw", field[0, ..., 0]), ("hwt", field[0, 0]),
                ("tvhwc", field), ("tuhwc", field), ("svhwc", field), ("shwc", field[0]), ("suvhwc", field[None]),
                ("tuvhwc", np.stack([field, field[::-1]])), ("tsuvhwc", field.reshape(3, 2, 1, 2, 24, 32, 3))]:
            with self.subTest(axes), gfc.open(gfc.encode(array, axes=axes, lossless=True)) as opened:
                self.assertEqual(opened.axes, axes)
                self.assertSame(opened[...], array)

    def test_floats_keep_their_bits(self):
        array = np.array([[np.nan, -0.0, np.inf, -np.inf, 1e-45, 3.5]], np.float32)
        self.assertEqual(gfc.decode(gfc.encode(array)).tobytes(), array.tobytes())

    def test_ten_bits(self):
        array = light_field().astype(np.uint16) * 4
        with gfc.open(gfc.encode(array, max_value=1023, max_error=2)) as opened:
            self.assertEqual((opened.max_value, opened.max_error, opened.dtype), (1023, 2, np.uint16))
            self.assertEqual(np.abs(opened[...].astype(int) - array).max(), 2)

    def test_names_metadata_and_timestamps(self):
        times, names = [1305031102.175304, 1305031102.211214, 1305031102.243211], ["rgb/a#.png", "rgb/é.png", "c.png"]
        gfc.write("a.gfc", light_field()[:, 0], axes="thwc", timestamps=times, names=names, metadata={"pose": b"\0\1"})
        with gfc.open("a.gfc") as clip:
            self.assertEqual((list(clip.timestamps), clip.names, dict(clip.metadata), clip.fps),
                             (times, names, {"pose": b"\0\1"}, None))
        self.command("decode a.gfc -o frames")
        self.assertCountEqual([str(path.relative_to("frames")) for path in Path("frames").rglob("*.png")], names)
        with gfc.open(gfc.encode(light_field(1, 2), names=["left.png", "right.png"])) as pair:
            self.assertEqual((pair.names, pair.timestamps, pair.fps), (["left.png", "right.png"], None, None))
        self.assertEqual(gfc.open(gfc.encode(light_field(1, 2))).names, ["view_00_00.png", "view_00_01.png"])
        for fps in (29.97, "29.97", Fraction(2997, 100), np.float32(29.97)):
            self.assertEqual(gfc.open(gfc.encode(light_field(1, 1)[0], axes="thwc", fps=fps)).fps, 29.97)

    def test_gaps_read_as_zeros_with_a_warning(self):
        field, present = light_field(), np.arange(12).reshape(3, 4) % 5 > 0
        data = gfc.encode(field, present=present, lossless=True)
        self.assertSame(gfc.open(data).present, present)
        with self.assertWarnsRegex(UserWarning, "lacks 3 views") as caught:
            self.assertSame(gfc.decode(data), field * present[..., None, None, None])
        self.assertEqual(caught.filename, __file__)
        with warnings.catch_warnings(action="error"):
            self.assertSame(gfc.decode(data, view=(0, 1)), field[0, 1])

    def test_parts(self):
        array = light_field(4, 6).reshape(2, 2, 2, 3, 24, 32, 3)
        data = gfc.encode(array, axes="tsuvhwc", with_depth=array[..., 0], lossless=True)
        self.assertSame(gfc.decode(data, frame=-1, slab=1, view=(0, 2), region=(3, 4, 5, 6)),
                        array[1, 1, 0, 2, 4:10, 3:8])
        self.assertSame(gfc.decode(data, region=(3, 4, 5, 6), with_depth=True)[1], array[..., 4:10, 3:8, 0])

    def test_files_of_every_kind(self):
        field = light_field()
        data = gfc.encode(field, lossless=True)
        for name in ("a.gfc", Path("é b.gfc"), "-", os.fsdecode(b"\xff.gfc"), "x" * 251 + ".gfc"):
            gfc.write(name, field, lossless=True)
            self.assertEqual(Path(name).read_bytes(), data)
            self.assertSame(gfc.read(name), field)
        for buffer in (bytearray(data), memoryview(data), np.frombuffer(data, np.uint8)):
            self.assertSame(gfc.decode(buffer), field)
        for opener in (open, gzip.open):
            with opener("inside", "wb") as file:
                file.write(b"head")
                gfc.write(file, field, lossless=True)
            with opener("inside", "rb") as file:
                file.read(4)
                self.assertSame(gfc.read(file), field)
                self.assertFalse(file.closed)
        self.assertSame(gfc.read(io.BytesIO(data)), field)
        os.mkfifo("pipe")
        writer = threading.Thread(target=gfc.write, args=("pipe", field), kwargs={"lossless": True})
        writer.start()
        self.assertSame(gfc.read("pipe"), field)
        writer.join()

    def test_a_replaced_file_keeps_its_link_and_permissions(self):
        Path("real.gfc").touch(0o640)
        os.symlink("real.gfc", "link.gfc")
        gfc.write("link.gfc", light_field())
        self.assertEqual((os.readlink("link.gfc"), os.stat("real.gfc").st_mode & 0o777), ("real.gfc", 0o640))
        gfc.verify("real.gfc")

    def test_no_second_copy_of_the_samples(self):
        array = np.broadcast_to(np.arange(768, dtype=np.uint16)[:, None], (512, 768, 3))[::-1]
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        data = gfc.encode(array, effort=1, qp=30)
        self.assertLess(tracemalloc.get_traced_memory()[1], array.nbytes / 10)
        gfc.decode(data)
        self.assertLess(tracemalloc.get_traced_memory()[1], array.nbytes * 1.1)
