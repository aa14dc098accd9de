"""Depth as sensors and renderers write it."""
import numpy as np

from support import waves
from test_sample_types import ArrayCase, pfm
from writers import tiff_pages


def slope(height=24, width=32):
    y, x = np.indices((height, width))
    return np.sin(x / 5) + y / 20 - 0.5


def sensed(*holes):
    depth = (3000 + 900 * slope()).astype("u2")
    for i, hole in enumerate(holes):
        depth[4 * i:4 * i + 3, 5:11] = hole
    return depth


class Depth(ArrayCase):
    def test_a_step_takes_signed_far_and_infinite_values(self):
        for far in (1, 1e10, np.inf, np.nan):
            depth = slope().astype("f4")
            depth[:4] = far
            depth[9, 9] = 0
            self.assert_within(self.coded(depth, "--depth --depth-step 0.001"), depth, 0.0005 + 2e-7)

    def test_halves_and_doubles_are_coded_as_floats_are(self):
        depth = (slope() + 2).astype("f2")
        for kind in ("f2", "f4", "f8"):
            self.write("in.tif", tiff_pages(({}, depth.astype(kind)[..., None])))
            self.must(f"gfc encode in.tif --depth --depth-step 0.001 -o {kind}.gfc")
            self.assertEqual(self.read(f"{kind}.gfc"), self.read("f2.gfc"))
        self.assertEqual(self.json_of("gfc info f2.gfc")["frames"][0]["profile"], "full")

    def test_no_reading_stays_where_it_was_and_appears_nowhere_else(self):
        for holes, named in [((65535,), ""), ((0, 65535), ""), ((3000,), "--no-reading 3000"),
                             ((1, 2047), "--no-reading 1 --no-reading 2047")]:
            for quality in ("--qp 46", "--max-error 40"):
                with self.subTest(holes=holes, quality=quality):
                    depth = sensed(*holes)
                    decoded = self.coded(depth, f"--depth {quality} {named}")
                    for hole in holes:
                        self.assert_same(decoded == hole, depth == hole)
                    self.assert_within(decoded, depth, 40 if "max" in quality else 400)

    def test_lossy_floats_keep_their_holes(self):
        depth = (slope() + 2).astype("f4")
        depth[0, :9], depth[5, :9], depth[9, :9] = np.nan, np.inf, 1e10
        decoded = self.coded(depth, "--depth --psnr 50 --no-reading 1e10")
        self.assert_within(decoded, depth, 0.1)
        self.assert_same(decoded == 1e10, depth == 1e10)

    def test_attached_depth_may_be_smaller_lossy_or_floats(self):
        self.save("colour.png", waves(48, 64))
        for depth, options, bound in [(sensed(0), "", 0), (sensed(0, 65535), "--depth-qp 30", 100),
                                      (slope(48, 64).astype("f4"), "--depth-max-error 0.01", 0.01)]:
            self.store("in.npy", depth)
            self.must(f"gfc encode colour.png --with-depth in.npy {options} -o a.gfc --effort 1")
            self.must("gfc decode a.gfc -o out.png --with-depth out.npy")
            self.assertEqual(self.samples("out.png").shape, (48, 64, 3))
            self.assert_within(self.array("out.npy"), depth, bound)

    def test_some_views_may_lack_depth(self):
        for i in range(9):
            self.save(f"views/input_Cam{i:03}.png", waves(24, 40)[:, i:i + 32])
        for i in (2, 7):
            self.write(f"maps/disp_Cam{i:03}.pfm", pfm(slope().astype("f4") + i))
        encode = "gfc encode views --grid 3x3 --order row-col --effort 1 -o a.gfc --with-depth"
        self.must(f"{encode} maps && gfc decode a.gfc -o out --with-depth z")
        self.assertEqual({name: self.read(f"z/{name}") for name in self.tree("z")},
                         {name: self.read(f"maps/{name}") for name in self.tree("maps")})
        self.must("gfc decode a.gfc --view 2,1 -o one.png --with-depth one.pfm")
        self.assertEqual(self.read("one.pfm"), self.read("maps/disp_Cam007.pfm"))
        self.refuses("gfc decode a.gfc --view 0,0 -o two.png --with-depth two.pfm", 2, "other views")
        self.write("truth.pfm", self.read("one.pfm"))
        self.assertIn("middle view", self.must(f"{encode} truth.pfm").stderr)
        self.must("gfc decode a.gfc --view 1,1 -o one.png --with-depth two.pfm")
        self.assertEqual(self.read("two.pfm"), self.read("truth.pfm"))

    def test_a_scene_returns_with_its_one_map_in_place(self):
        for i in range(9):
            self.save(f"scene/input_Cam{i:03}.png", waves(24, 40)[:, i:i + 32])
        self.write("scene/gt_disp_lowres.pfm", pfm(slope().astype("f4")))
        self.write("scene/parameters.cfg", b"[meta]")
        self.must("gfc encode scene --grid 3x3 --order row-col --effort 1 --side-files "
                  "--with-depth scene/gt_disp_lowres.pfm -o a.gfc && gfc decode a.gfc -o out")
        self.assertEqual(self.tree("out"), self.tree("scene"))
        self.assertEqual(self.read("out/gt_disp_lowres.pfm"), self.read("scene/gt_disp_lowres.pfm"))
