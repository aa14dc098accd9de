"""gfc encode --sequence: which files are which frames and cameras, and what returns of their names and times."""
import numpy as np

from support import CommandCase

ENCODE = "gfc encode in --sequence --lossless --effort 1 -o a.gfc"


def marked(frame, view):
    return np.full((4, 6, 3), (frame, view, 7))


def depth(frame):
    return np.full((4, 6), 1000 + frame, np.uint16)


class Sequences(CommandCase):
    def save_frames(self, frames, folder="in"):
        for frame, paths in enumerate(frames):
            for view, path in enumerate(paths):
                if path:
                    self.save(f"{folder}/{path}", marked(frame, view))

    def frames(self):
        return self.json_of("gfc info a.gfc")["frames"]

    def check(self, frames, grid, options=""):
        """`frames` lists the paths of each frame in order of position."""
        self.must("rm -rf in out")
        self.save_frames(frames)
        self.must(f"{ENCODE} {options} && gfc decode a.gfc -o out/ && gfc decode a.gfc --raw -o raw")
        self.assertEqual([(frame["rows"], frame["columns"]) for frame in self.frames()], [grid] * len(frames))
        order = np.frombuffer(self.read("raw"), "<u2").reshape(-1, 3, 24)[:, :2, 0].tolist()
        self.assertEqual(order, [[f, v] for f, paths in enumerate(frames) for v, path in enumerate(paths) if path])
        self.assertEqual(self.tree("out"), self.tree("in"))
        for path in self.tree("in"):
            self.assert_same(self.samples(f"out/{path}"), self.samples(f"in/{path}"))

    def test_numbered_pictures(self):
        for names in (["0.png", "1.png", "2.png"], ["a8.png", "a9.png", "a10.png"], ["s1.0010.tif", "s1.0030.tif"],
                      ["frame_0003.png", "frame_0004.png"], ["view_000.png", "view_001.png"], ["only_5.png"],
                      ["frame_0000/view_00_00.png", "frame_0001/view_00_00.png"], ["0_100.png", "1_133.png"],
                      ["2020_01_01_12_00_59.png", "2020_01_01_12_01_00.png", "2020_01_01_12_01_01.png"],
                      ["f_0.png", "f_1.ppm", "f_2.png"], ["0.5.png", "0.75.png", "1.0.png"]):
            with self.subTest(names[0]):
                self.check([[name] for name in names], (1, 1))

    def test_rigs(self):
        for patterns in (["left/{:06}.png", "right/{:06}.png"], ["left{}.png", "center{}.png", "right{}.png"],
                         ["image_02/data/{:010}.png", "image_03/data/{:010}.png"],
                         ["image_left/{:06}_left.png", "image_right/{:06}_right.png"],
                         [f"cam{camera}/{{}}.png" for camera in range(11)],
                         [f"frame{{:03}}_cam{camera:02}.png" for camera in range(5)],
                         [f"{camera}_{{:04}}.png" for camera in range(5)],
                         ["18443010/{:03}.png", "19443117/{:03}.png"], ["{:04}/L.png", "{:04}/R.png"]):
            with self.subTest(patterns[0]):
                self.check([[pattern.format(frame) for pattern in patterns] for frame in range(3)], (1, len(patterns)))

    def test_grids(self):
        for pattern in ("frame_{0:04}/view_{1:02}_{2:02}.png", "{0:03}/{1}_{2}.png", "cam_{1}_{2}/{0}.png",
                        "row{1}/col{2}/{0}.png", "t{0}_r{1}_c{2}.png"):
            with self.subTest(pattern):
                self.check([[pattern.format(frame, *view) for view in np.ndindex(2, 3)] for frame in range(2)], (2, 3))
        self.check([[f"cam{camera}/{frame}.png" for camera in range(6)] for frame in range(2)], (3, 2), "--grid 3x2")

    def test_cameras_with_their_own_counts_clocks_and_gaps(self):
        self.check([[f"a/DSC_{1000 + i}.png", f"b/DSC_{2040 + i}.png"] for i in range(3)], (1, 2))
        self.check([[f"cam0/5.{i}01.png", f"cam1/5.{i}03.png" if i != 1 else None] for i in range(4)], (1, 2))
        self.check([[f"left/{i}.png" if i else None, f"right/{i}.png"] for i in range(4)], (1, 2))

    def test_default_names_cost_nothing(self):
        views = [f"{slab}view_00_0{column}.png" for slab in ("slab_0/", "slab_1/") for column in range(2)]
        for frames in ([["frame_0000.png"], ["frame_0001.png"]],
                       [[f"frame_000{frame}/{view}" for view in views] for frame in range(2)]):
            self.check(frames, (1, min(len(frames[0]), 2)))
            for frame in self.frames():
                self.assertEqual(frame["metadata"], {})
                self.assertNotIn("timing", frame)

    def test_frames_of_several_kinds(self):
        self.save_frames([["frame_0000.png"], ["frame_0001/view_00_00.png", "frame_0001/view_00_01.png"]])
        self.save("in/frame_0002.png", depth(0))
        self.must(f"{ENCODE} && gfc decode a.gfc -o out")
        self.assertEqual([frame["views"] for frame in self.frames()], [1, 2, 1])
        self.assertEqual(self.tree("out"), self.tree("in"))

    def test_one_frame_or_view_keeps_its_path(self):
        self.save_frames([[f"left/{i:03}.png", f"right/{i:03}.png"] for i in (7, 8)])
        self.must(f"{ENCODE} && gfc decode a.gfc --frame 1 -o frame && gfc decode a.gfc --view 0,1 -o view")
        self.assertEqual(self.tree("frame"), ["left/008.png", "right/008.png"])
        self.assertEqual(self.tree("view"), ["right/007.png", "right/008.png"])
        self.assertIn("are taken", self.must("cat a.gfc a.gfc | gfc decode - -o twice").stderr)
        self.assertEqual(len(self.tree("twice")), 8)

    def test_folders_or_files_can_be_listed(self):
        self.save_frames([[f"left/{i}.png", f"right/{i}.png", f"spare/{i}.png"] for i in range(2)])
        self.must("gfc encode in/left in/right/ --sequence -o a.gfc && gfc decode a.gfc -o out")
        self.assertEqual(self.tree("out"), ["left/0.png", "left/1.png", "right/0.png", "right/1.png"])
        self.must("gfc encode in/left/* --sequence -o a.gfc && gfc decode a.gfc -o files")
        self.assertEqual(self.tree("files"), ["0.png", "1.png"])

    def test_mosaics(self):
        self.save_frames([["sheet1.png"], ["sheet2.png"]])
        self.must(f"{ENCODE} --layout mosaic --grid 2x3 && gfc decode a.gfc -o out")
        self.assertEqual([frame["views"] for frame in self.frames()], [6, 6])
        self.assert_same(self.samples("out/sheet2.png"), marked(1, 0))

    def timing(self):
        return [(frame["timing"]["numerator"], frame["timing"]["denominator"], frame["timing"]["timestamps"][0])
                for frame in self.frames()]

    def test_rates(self):
        self.save_frames([["1.png"], ["2.png"]])
        for rate, tick in (("30", (1, 30)), ("29.97", (100, 2997)), ("30000/1001", (1001, 30000)), (".5", (2, 1))):
            self.must(f"{ENCODE} --fps {rate}")
            self.assertEqual(self.timing(), [(*tick, 0), (*tick, 1)])
        for rate in ("0", "1/0", "fast", "1.2.3", "1e99", "3/"):
            self.refuses(f"{ENCODE} --fps {rate}", 2, "--fps")

    def test_times_as_names(self):
        self.check([["1305031102.975304.png"], ["1305031103.011214.png"]], (1, 1))
        self.assertEqual(self.timing(), [(1, 10**6, 1305031102975304), (1, 10**6, 1305031103011214)])
        times = 1403636579763555584, 1403636579813555456
        self.check([[f"cam{camera}/data/{time}.png" for camera in range(2)] for time in times], (1, 2))
        self.assertEqual(self.timing(), [(1, 10**9, time) for time in times])

    def test_depth_goes_with_the_nearest_colour(self):
        self.save_frames([[f"rgb/1305031102.{i}00.png"] for i in range(4)])
        for frame in (0, 1, 3):
            self.save(f"in/depth/1305031102.{frame}12.png", depth(frame))
        self.write("in/rgb.txt", b"")
        lines = self.must(f"{ENCODE} --with-depth in/depth").stderr
        self.assertIn("no depth for 1 of 4 frames", lines)
        self.assertIn("left out 1 other file: rgb.txt", lines)
        self.assertEqual(["depth" in frame for frame in self.frames()], [True, True, False, True])
        self.must("gfc decode a.gfc -o out --with-depth out/depth")
        self.assertEqual(self.tree("out") + ["rgb.txt"], sorted(self.tree("in"), key=lambda path: "txt" in path))
        self.assert_same(self.samples("out/depth/1305031102.312.png")[..., 0], depth(3))

    def test_colour_and_depth_in_one_folder(self):
        self.save_frames([[f"frame-{i:06}.color.png"] for i in range(2)])
        for frame in range(2):
            self.save(f"in/frame-{frame:06}.depth.png", depth(frame))
        self.must(f"{ENCODE} --with-depth in && gfc decode a.gfc -o out --with-depth out")
        self.assertEqual(self.tree("out"), self.tree("in"))
        self.assertIn("left out 2 other files: frame-000000.color.png", self.must(f"{ENCODE} --depth").stderr)

    def test_refusals(self):
        self.save_frames([["left.png", "right.png"]])
        self.refuses(ENCODE, 1, "need numbers")
        self.refuses("gfc encode in/left.png --sequence -o a.gfc", 2, "is no folder")
        self.refuses("gfc encode in --fps 30 -o a.gfc", 2, "--sequence")
        self.save_frames([["1.png"], ["01.png"]])
        self.refuses(ENCODE, 1, "01.png and 1.png")
        self.must("rm in/01.png")
        self.write("in/2.png", self.read("in/1.png")[:-20])
        self.refuses(ENCODE, 1, "2.png", "truncated")
