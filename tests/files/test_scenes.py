"""Data sets as they come: odd names, nested folders, quilts and side files."""
import numpy as np

from support import CommandCase, image_of, noise, waves


def marked(index):
    return np.full((4, 6, 3), index)


class Names(CommandCase):
    def check(self, names, grid, options="", inputs="in"):
        """The names are in order of position."""
        self.must("rm -rf in out")
        for index, name in enumerate(names):
            self.save(f"in/{name}", marked(index))
        self.must(f"gfc encode {inputs} -o a.gfc --lossless --effort 1 {options} && gfc decode a.gfc -o out")
        frame = self.json_of("gfc info a.gfc")["frames"][0]
        self.assertEqual((frame["slabs"], frame["rows"], frame["columns"], frame["names"]), (1, *grid, names))
        self.assertEqual(self.tree("out"), self.tree("in"))
        self.assertEqual(self.json_of("gfc compare a.gfc in")["largest_error"], 0)

    def test_coordinates(self):
        for pattern, step in [("v_{:.2f}_{:.2f}.png", 0.5), ("v_{:g}_{:g}.png", 0.5), ("x{:+.1f}y{:+.1f}.png", 12.5),
                              ("{}_{}.png", 100), ("{}_{}.png", 1)]:
            with self.subTest(pattern, step=step):
                self.check([pattern.format((r - 1) * step, (c - 1) * step) for r, c in np.ndindex(3, 4)], (3, 4))
        self.check([f"p_{10.5 * r + c / 8:.3f}_{7.5 * c - r / 8:.3f}.png" for r, c in np.ndindex(3, 3)], (3, 3))
        self.check([f"x{(c - 2) / 2:.1f}.png" for c in range(5)], (1, 5), "--grid 1x5")

    def test_times_and_serial_numbers(self):
        for numbers in ([101502, 101509, 101517, 101541, 101548, 101620],
                        [7, 18443010, 18443117, 19000001, 2**40, 2**41],
                        ["1015_02", "1015_31", "1015_59", "1016_10", "1016_44", "1017_05"],
                        ["9.58.01", "9.58.40", "9.59.01", "9.59.30", "10.00.00", "10.00.01"]):
            with self.subTest(numbers[0]):
                self.check([f"IMG_{number}.png" for number in numbers], (2, 3), "--grid 2x3")

    def test_a_first_view_without_a_number(self):
        self.check(["shot.png", "shot_1.png", "shot_2.png", "shot_3.png"], (2, 2))
        self.check(["a.png", *(f"a ({index}).png" for index in range(2, 7))], (2, 3), "--grid 2x3", "in/*")

    def test_subsets(self):
        self.check([f"v_{r}_{c}.png" for r in (0, 4, 8) for c in (1, 2, 7)], (3, 3), "--grid 3x3", "in/*")
        self.check([f"Cam{index:03}.png" for index in (0, 4, 8, 36, 40, 44)], (2, 3), "--grid 2x3", "in/*")
        self.check(["v_0_4.png", "v_3_1.png", "v_4_4.png", "v_8_2.png"], (1, 4), "--grid 1x4", "in/*")

    def test_a_folder_for_each_row_or_camera(self):
        for pattern, options in [("row{0}/{1}.png", ""), ("{0}/{1}.png", "--grid 2x3"), ("col{1}/{0}.png", ""),
                                 ("y{0}/img_{0}_{1}.png", "--grid 2x3"), ("cam{2}/image.png", "--grid 2x3"),
                                 ("{0}/{1}/rgb.png", ""), ("row{0}/cam{2}.png", "--grid 2x3")]:
            with self.subTest(pattern):
                self.check([pattern.format(r, c, 3 * r + c) for r, c in np.ndindex(2, 3)], (2, 3), options)
        self.check(["left/image.png", "right/image.png"], (1, 2))

    def test_frames_and_cameras_are_not_taken_for_a_grid(self):
        for frame, camera in np.ndindex(2, 9):
            self.save(f"in/frame{frame:03}_cam{camera:02}.png", marked(camera))
        self.refuses("gfc encode in -o a.gfc", 2, "2 frames from 9 cameras", "--sequence")
        self.assertIn("2 frames of 3x3 views", self.must("gfc encode in -o a.gfc --sequence").stderr)

    def test_a_folder_of_another_format_is_refused_by_name(self):
        self.save("in/view_0_0.gif", marked(0))
        for options in ("", "--sequence"):
            self.refuses(f"gfc encode in -o a.gfc {options}", 1, "view_0_0.gif", "GIF")


class Sheets(CommandCase):
    VIEWS = [np.roll(waves(20, 30), shift, 1) + shift for shift in range(6)]

    def quilt(self, columns):
        return np.vstack([np.hstack(self.VIEWS[start:start + columns]) for start in range(0, 6, columns)][::-1])

    def test_a_quilt_is_one_line_and_keeps_its_spare_pixels(self):
        sheet = noise(41, 92, 3)
        sheet[1:, :90] = self.quilt(3)
        self.save("a_qs3x2a1.5.png", sheet)
        self.save("plain.png", sheet)
        for name, options in [("plain.png", "--layout quilt --grid 2x3"), ("a_qs3x2a1.5.png", ""),
                              ("a_qs3x2a1.5.png", "--layout mosaic --grid 2x3")]:
            self.assertIn("1x6 views of 30x20", self.round_trip(name, "out.png", options).stderr)
            self.assert_same(self.samples("out.png"), sheet)
            self.must("gfc decode a.gfc --view 0,4 -o view.png")
            self.assert_same(self.samples("view.png"), self.VIEWS[4])
            self.assertEqual(self.json_of(f"gfc compare {name} a.gfc")["largest_error"], 0)
        self.must("gfc decode a.gfc -o out/")
        self.assertEqual(self.tree("out"), ["a_qs3x2a1.5.png"])
        self.assertIn("92x41", self.must("gfc encode a_qs3x2a1.5.png --layout views -o a.gfc").stderr)
        self.refuses("gfc encode plain.png --layout quilt -o b.gfc", 2, "--grid")

    def test_views_become_a_quilt(self):
        for row, column in np.ndindex(3, 6):
            self.save(f"in/{row}_{column}.png", self.VIEWS[column] * (row == 1))
        self.assertIn("row 1", self.round_trip("in", "out_qs3x2a1.5.png", "--order row-col").stderr)
        self.assert_same(self.samples("out_qs3x2a1.5.png"), self.quilt(3))
        self.must("gfc decode a.gfc --layout quilt -o out/")
        self.assert_same(self.samples("out/quilt_qs2x3a1.5.png"), self.quilt(2))
        self.refuses("gfc decode a.gfc -o x_qs5x5.png", 2, "25 tiles")

    def test_a_swapped_grid_gets_a_warning(self):
        scene = np.asarray(image_of(noise(6, 8, 3)).resize((64, 48)))
        for rows, columns in [(2, 3), (2, 4), (1, 4)]:
            self.save("in.png", np.vstack([np.hstack([scene[r:r + 24, c:c + 36] for c in range(columns)])
                                           for r in range(rows)]))
            for grid, warns in [(f"{rows}x{columns}", False), (f"{columns}x{rows}", True)]:
                said = self.must(f"gfc encode in.png --layout mosaic --grid {grid} --effort 1 -o a.gfc").stderr
                self.assertEqual("swapped" in said, warns, grid)


class SideFiles(CommandCase):
    def assert_whole(self, options=""):
        said = self.round_trip("in", "out", f"--side-files {options}").stderr
        self.assertNotIn("left out", said)
        self.assertEqual(self.tree("out"), self.tree("in"))
        for name in self.tree("in"):
            if name.endswith(".png"):
                self.assert_same(self.samples(f"out/{name}"), self.samples(f"in/{name}"))
            else:
                self.assertEqual(self.read(f"out/{name}"), self.read(f"in/{name}"))

    def save_scene(self, folder="in"):
        for index in range(4):
            self.save(f"{folder}/input_Cam{index:03}.png", marked(index))
        self.save("in/masks/valid.png" if folder != "in" else "in/valid_mask.png", marked(9)[..., :1])
        ramp = np.linspace(-1, 1, 64 * 64, dtype="<f4").tobytes()
        for name, data in [("parameters.cfg", b"[a]\r\n\0\xff"), ("empty", b""), (".hidden/a/b", b"c"),
                           ("gt_disp_lowres.pfm", b"Pf\n64 64\n-1\n" + ramp + b"\n"), ("cut.pfm", b"Pf\n9 9\n-1\nabc")]:
            self.write(f"in/{name}", data)

    def test_a_light_field_scene(self):
        self.save_scene()
        self.assert_whole()
        self.assertIn("did not write 6 side files", self.must("gfc decode a.gfc --view 0,0 -o view.png").stderr)
        self.assertIn("left out 6 other files", self.must("gfc encode in -o a.gfc").stderr)
        self.refuses("gfc encode in -o b.gfc --side-files --max-metadata 20", 1, "--max-metadata")

    def test_views_in_a_folder_of_their_own(self):
        self.save_scene("in/images")
        self.must("rm -r in/masks in/*.pfm")
        self.assert_whole()

    def test_the_output_is_no_side_file(self):
        self.save_scene()
        self.must("for i in 1 2; do gfc encode in --side-files -o in/a.gfc; done && gfc decode in/a.gfc -o out")
        self.assertNotIn("a.gfc", self.tree("out"))

    def test_an_rgbd_recording(self):
        for frame in range(3):
            self.save(f"in/rgb/1305031102.{frame}75304.png", marked(frame))
        for frame in (0, 1, 2, 9):
            self.save(f"in/depth/1305031102.{frame}60407.png", np.full((4, 6), 5000 + frame, np.uint16))
        for name in ("rgb.txt", "depth.txt", "groundtruth.txt"):
            self.write(f"in/{name}", name.encode())
        for options in ("", "--with-depth in/depth"):
            self.must("rm -rf out")
            self.assert_whole(f"--sequence {options}")
            self.assertTrue(all("depth" in frame for frame in self.json_of("gfc info a.gfc")["frames"]))

    def test_depth_follows_the_orientation_of_its_colour(self):
        depth = noise(4, 6, 1, 60000)[..., 0].astype(np.uint16)
        exif = image_of(marked(0)).getexif()
        exif[274] = 6
        self.save("in.jpg", marked(0), exif=exif)
        self.save("depth.png", depth)
        self.must("gfc encode in.jpg --with-depth depth.png -o a.gfc && gfc decode a.gfc -o c.png --with-depth d.png")
        self.assertEqual(self.image("d.png").getexif()[274], 6)
        self.must("gfc decode a.gfc -o c.ppm --with-depth d.pgm")
        self.assert_same(self.samples("d.pgm")[..., 0], np.rot90(depth, -1))
