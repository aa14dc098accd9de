"""gfc.open, and the array that it gives."""

import base64
import io
import re
from pathlib import Path

import numpy as np
from PIL import Image

import gfc
from support import Case, as_type, light_field


def random_key(random, shape):
    def bound(size):
        return None if random.random() < 0.3 else int(random.integers(-size - 2, size + 3))

    key = [random.integers(-size, size) if random.random() < 0.35 else slice(None) if random.random() < 0.4
           else slice(bound(size), bound(size), [None, -1, 2, -3][random.integers(4)]) for size in shape]
    start, stop = sorted(random.integers(0, len(shape) + 1, 2))
    if random.random() < 0.4:
        key[start:stop] = [...]
    if random.random() < 0.2:
        key.insert(start, None)
    return tuple(key)


def from_png(data):
    return np.asarray(Image.open(io.BytesIO(data)))


class Counting(io.RawIOBase):
    def __init__(self, data):
        self.file, self.count = io.BytesIO(data), 0
        self.seek, self.tell, self.seekable = self.file.seek, self.file.tell, self.file.seekable

    def readinto(self, buffer):
        # As a network gives it: in pieces.
        size = self.file.readinto(memoryview(buffer)[:100])
        self.count += size
        return size


class Indexing(Case):
    def check(self, lazy, whole, count=60):
        random = np.random.default_rng(1)
        for key in (..., (), -1, *(random_key(random, whole.shape) for _ in range(count))):
            found, expected = lazy[key], whole[key]
            self.assertIs(type(found), type(expected), key)
            self.assertSame(found, expected)

    def test_any_index_gives_what_numpy_gives(self):
        field = light_field()
        for array, options in [(field, dict(qp=24)), (field, dict(lossless=True, fast_decode=True)),
                               (field, dict(qp=24, regions=True)), (as_type(field, "float32"), {}),
                               (field[0, 0, ..., 0], {}), (field.T, dict(axes="cwhvu")),
                               (light_field(8, 2), dict(axes="tvhwc", group=3))]:
            with self.subTest(options):
                data = gfc.encode(array, **options)
                self.check(gfc.open(data), gfc.decode(data))

    def test_attached_depth(self):
        for height in (24, 10):
            maps = as_type(light_field(height=height)[..., 0], "uint16")
            field = gfc.open(gfc.encode(light_field(), with_depth=maps, depth_unit=0.001))
            self.assertEqual((field.is_depth, field.depth.is_depth, field.depth.depth), (False, True, None))
            self.assertEqual((field.max_error, field.depth.max_error, field.depth.depth_unit), (None, 0, 0.001))
            self.check(field.depth, maps, 20)

    def test_it_acts_as_an_array(self):
        array = light_field()
        with gfc.open(gfc.encode(array, lossless=True)) as field:
            self.assertEqual((field.shape, field.dtype, field.ndim, field.size, field.nbytes, len(field), field.mode),
                             (array.shape, array.dtype, 5, array.size, array.nbytes, 3, "exact"))
            self.assertSame(np.asarray(field), array)
            self.assertSame(np.array(field, np.float32), array.astype(np.float32))
            self.assertSame(np.stack(list(field)), array)
            self.assertSame(field[np.int8(1), np.array(2)], array[1, 2])
            self.assertTrue(field[::-1].flags.c_contiguous and field[::-1].flags.writeable)
            self.assertEqual(repr(field), "<gfc.Array shape=(3, 4, 24, 32, 3) axes=uvhwc dtype=uint8>")
        self.assertEqual((field.closed, field.shape), (True, array.shape))
        self.assertRaisesRegex(ValueError, "closed", field.__getitem__, 0)

    def test_only_what_an_index_needs_is_read(self):
        data = gfc.encode(light_field(5, 5), lossless=True)
        file = Counting(data)
        with gfc.open(file) as field:
            field[2, 2]
            field[1:1]
        self.assertLess(file.count, len(data) / 8)

    def test_playing_a_video_reads_it_once(self):
        data = gfc.encode(light_field(1, 12)[0], axes="thwc", qp=10, low_delay=True)
        file = Counting(data)
        with gfc.open(file) as clip:
            self.assertSame(np.stack(list(clip)), gfc.decode(data))
        self.assertLess(file.count, len(data) * 1.5)

    def test_joined_files(self):
        field = light_field()
        parts = [gfc.encode(view.transpose(2, 0, 1), axes="chw", lossless=True) for view in field[0]]
        self.assertSame(gfc.decode(b"".join(parts)), field[0].transpose(0, 3, 1, 2))
        mixed = parts[0] + gfc.encode(field, lossless=True)
        self.assertRaisesRegex(ValueError, "frames 0 and 1 differ.*frame=", gfc.open, mixed)
        self.assertSame(gfc.open(mixed, frame=1)[...], field)
        gfc.verify(mixed)

    def test_a_file_that_changes(self):
        old = light_field()
        gfc.write("a.gfc", old, lossless=True)
        with gfc.open("a.gfc") as field:
            gfc.write("a.gfc", old[0, 0])
            self.assertSame(field[...], old)
        with gfc.open("a.gfc") as picture:
            Path("a.gfc").write_bytes(gfc.encode(light_field(1, 1, 90, 90)[0, 0]))
            self.assertRaisesRegex(gfc.Error, "a.gfc: the file has changed", picture.__getitem__, ...)


class Notebooks(Case):
    def test_a_light_field_shows_its_views(self):
        array = light_field(5, 5)
        gfc.write("<b>.gfc", array, lossless=True)
        with gfc.open("<b>.gfc") as field:
            page, middle = field._repr_html_(), field._repr_png_()
        shown = [from_png(base64.b64decode(text)) for text in re.findall('base64,(.*?)"', page)]
        self.assertSame(np.stack(shown), np.stack([array[2, 2], *array[1:4, 1:4].reshape(9, 24, 32, 3)]))
        self.assertSame(from_png(middle), array[2, 2])
        self.assertIn("&lt;b&gt;.gfc", page)
        self.assertIsNone(field._repr_html_())

    def test_floats_are_spread_over_their_range_and_large_pictures_shrink(self):
        ramp = np.linspace(-1, 5, 1200, dtype=np.float32)[None].repeat(9, axis=0)
        ramp[0, 600] = np.nan
        shown = from_png(gfc.open(gfc.encode(ramp))._repr_png_())
        self.assertEqual((shown.shape, shown[0, 0], *shown[:2, 200], shown[0, -1]), ((3, 400), 0, 0, 128, 255))
