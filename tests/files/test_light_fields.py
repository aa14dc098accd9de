import itertools
import shutil
from pathlib import Path

import numpy as np

from support import CommandCase, image_of
from writers import pnm


class LightFieldCase(CommandCase):
    def render(self, rows, columns):
        """By row, column, y, x and channel."""
        self.must(f"render_sample scene --grid {rows}x{columns} --size 96x72 --baseline 2")
        return np.array([[self.samples(f"scene/view_{row:02}_{column:02}.png") for column in range(columns)]
                         for row in range(rows)])

    def save(self, views, name_of):
        """Leaves out a view whose name is None."""
        for folder in ("views", "out"):
            shutil.rmtree(self.folder / folder, ignore_errors=True)
        (self.folder / "views").mkdir()
        for row, column in np.ndindex(views.shape[:2]):
            if name := name_of(row, column):
                image_of(views[row, column]).save(self.folder / "views" / name, quality=95)

    def encode(self, options=""):
        return self.must(f"gfc encode views -o a.gfc --effort 1 {options}").stderr

    def assert_placed(self, views, name_of, options=""):
        """Returns what the encoder said."""
        rows, columns = views.shape[:2]
        self.save(views, name_of)
        said = self.encode(options)
        self.assertIn(f"{rows}x{columns} views of", said)
        names = filter(None, itertools.starmap(name_of, np.ndindex(rows, columns)))
        self.assertEqual(self.json_of("gfc info a.gfc")["frames"][0]["names"], list(names))
        return said


class Names(LightFieldCase):
    def test_those_of_the_public_collections_are_placed_and_come_back(self):
        views = self.render(3, 4)
        for name_of in [lambda r, c: f"{r + 1}_{c + 1}.bmp",
                        lambda r, c: f"view_{r + 1:02}_{c + 1:02}.png",
                        lambda r, c: f"sai_{r + 4:02}v{c + 4:02}.png",
                        lambda r, c: f"2067_{r + 1:02}_{c + 1:02}.png",
                        lambda r, c: f"{c:03}_{r:03}.ppm",
                        lambda r, c: f"out_{r:02}_{c:02}_{-381.9 + 250 * r + c / 7:.1f}_{1103.3 - 90 * c:.1f}.jpg",
                        lambda r, c: f"out_{r:02}_{c:02}_{r / 2 - 0.5:g}_{c / 2:g}_.png",
                        lambda r, c: f"input_Cam{4 * r + c:03}.png",
                        lambda r, c: f"dragons-{4 * r + c + 1}.png",
                        lambda r, c: f"dragon.{c}.{r}.tif",
                        lambda r, c: f"Vue é {r + 9}-{c + 8}.PNG"]:
            with self.subTest(name_of(0, 0)):
                self.assert_placed(views, name_of)
                said = self.must("gfc decode a.gfc -o out").stderr
                is_renamed = Path(name_of(0, 0)).suffix in (".jpg", ".bmp")
                self.assertEqual("written as PNG" in said, is_renamed)
                self.assertEqual(self.names_in("out"),
                                 [name[:-3] + "png" if is_renamed else name for name in self.names_in("views")])
                self.assertGreater(self.json_of("gfc compare views out")["psnr"], 35)

    def test_ten_bit_views_keep_their_values_and_maximum(self):
        views = self.render(2, 3).astype(int) * 4 + 3
        for row, column in np.ndindex(2, 3):
            self.write(f"views/{column:03}_{row:03}.ppm", pnm(views[row, column], 1023))
        said = self.round_trip("views", "out").stderr
        self.assertIn("2x3 views of 96x72 RGB, 10-bit", said)
        self.assertEqual(self.read("out/002_001.ppm"), b"P6\n96 72\n1023\n" + views[1, 2].astype(">u2").tobytes())

    def test_other_files_are_left_out_in_one_line(self):
        views = self.render(2, 2)
        self.save(views, lambda r, c: f"input_Cam{2 * r + c:03}.png")
        image_of(views[0, 0, ::4, ::4]).save(self.folder / "views/thumbnail.jpg")
        others = ["parameters.cfg", "notes.txt", ".DS_Store", "._input_Cam000.png", "Thumbs.db"]
        for name in others + [f"gt_disp_Cam{index:03}.pfm" for index in range(5)]:
            self.write(f"views/{name}", b"Pf\n1 1\n-1\n\0\0\0\0" if name.endswith("pfm") else b"text")
        said = self.encode()
        self.assertEqual(said.count("left out"), 1)
        self.assertIn("left out 11 other files", said)
        self.assertIn("2x2 views of", said)

    def test_missing_corners_stay_gaps(self):
        views = self.render(5, 5)
        for pattern in ("{column:03}_{row:03}.png", "{index}.png"):
            with self.subTest(pattern):
                said = self.assert_placed(views, lambda r, c: None if r % 4 == 0 and c % 4 == 0
                                          else pattern.format(row=r, column=c, index=5 * r + c))
                self.assertIn("4 gaps in 5x5 views: (0,0), (0,4), (4,0), (4,4)", said)
                self.must("gfc decode a.gfc -o out")
                self.assertEqual(self.names_in("out"), self.names_in("views"))


class Parallax(LightFieldCase):
    def test_swapped_and_mirrored_axes_cost_nothing(self):
        views = self.render(3, 3)
        on_grid = "--profile full"  # Fitted cameras differ with the arrangement, and so do their sizes.
        self.assertNotIn("parallax", self.assert_placed(views, lambda r, c: f"{r}_{c}.png", on_grid))
        size = len(self.read("a.gfc"))
        self.assertIn("column first", self.assert_placed(views, lambda r, c: f"{c}_{r}.png", on_grid))
        self.assertEqual(len(self.read("a.gfc")), size)
        for mirrored in (views[::-1], views[:, ::-1]):
            self.assertIn("mirrored", self.assert_placed(mirrored, lambda r, c: f"{r}_{c}.png", on_grid))
            self.assertLess(len(self.read("a.gfc")), 1.02 * size)

    def test_a_running_index_finds_its_grid(self):
        views = self.render(3, 5)
        self.assert_placed(views, lambda r, c: f"{5 * r + c}.png")
        self.assertIn("down columns", self.assert_placed(views, lambda r, c: f"{3 * c + r}.png"))
        self.assertIn("winds", self.assert_placed(views, lambda r, c: f"{5 * r + (4 - c if r % 2 else c)}.png"))
        self.assert_placed(views[:1], lambda r, c: f"{c}.png")
        self.assert_placed(views[:, :1], lambda r, c: f"{r}.png")

    def test_views_that_do_not_move_need_the_option(self):
        views = np.tile(self.render(1, 1), (2, 3, 1, 1, 1))
        self.save(views, lambda r, c: f"{3 * r + c}.png")
        self.refuses("gfc encode views -o a.gfc", 2, "--grid")
        self.assert_placed(views, lambda r, c: f"{3 * r + c}.png", "--grid 2x3")

    def test_the_options_overrule_it(self):
        views = self.render(2, 3)
        self.assert_placed(views.swapaxes(0, 1), lambda r, c: f"{r}_{c}.png", "--order row-col")
        self.save(views, lambda r, c: f"{3 * r + c}.png")
        self.assertIn("the parallax shows 2x3", self.encode("--grid 3x2"))


class Layouts(LightFieldCase):
    def test_one_image_is_coded_as_views_and_comes_back_as_it_was(self):
        views = self.render(2, 3)[:, :, :20, :30]
        for layout, axes in [("lenslet", (2, 0, 3, 1, 4)), ("mosaic", (0, 2, 1, 3, 4))]:
            with self.subTest(layout):
                whole = views.transpose(axes).reshape(2 * 20, 3 * 30, 3)
                image_of(whole).save(self.folder / "in.png")
                said = self.round_trip("in.png", "out.png", f"--layout {layout} --grid 2x3").stderr
                self.assertIn("2x3 views of 30x20", said)
                self.assert_same(self.samples("out.png"), whole)
                self.must("gfc decode a.gfc --view 1,2 -o view.png && gfc decode a.gfc --layout views -o out")
                self.assert_same(self.samples("view.png"), views[1, 2])
                self.assert_same(self.samples("out/view_00_01.png"), views[0, 1])
                self.assertEqual(self.json_of("gfc compare in.png a.gfc")["largest_error"], 0)

    def test_a_grid_that_does_not_divide_gets_suggestions(self):
        image_of(np.zeros((45, 75, 1))).save(self.folder / "in.png")
        self.refuses("gfc encode in.png -o a.gfc --layout lenslet --grid 14x14", 2, "in.png", "15x15")
        self.refuses("gfc encode in.png -o a.gfc --layout mosaic --grid 25x9", 2, "9x25")
        self.refuses("gfc encode in.png -o a.gfc --layout mosaic", 2, "--grid")
