"""gfc decode --region."""
import numpy as np

from support import waves
from test_sample_types import ArrayCase, light


class Regions(ArrayCase):
    def test_views_and_layouts_hold_the_window(self):
        views = [np.roll(waves(40, 50), column, 1) for column in range(2)]
        for column, view in enumerate(views):
            self.save(f"in/view_00_0{column}.png", view)
        self.round_trip("in", "out --region 7,9,20,11")
        self.assert_same(self.samples("out/view_00_01.png"), views[1][9:20, 7:27])
        self.must("gfc decode a.gfc --region ' 7, 9, 20, 11' --layout mosaic -o mosaic.png")
        self.assert_same(self.samples("mosaic.png"), np.hstack([view[9:20, 7:27] for view in views]))
        self.must("gfc decode a.gfc --region 7,9,20,11 --view 0,0 --raw -o raw")
        self.assert_same(np.frombuffer(self.read("raw"), "<u2").reshape(3, 11, 20),
                         views[0][9:20, 7:27].transpose(2, 0, 1))
        self.assertIn("intact in the region", self.must("gfc verify a.gfc --region 0,0,50,40").stderr)

    def test_smaller_depth_covers_the_window(self):
        depth = waves(20, 25, 1)
        self.save("colour.png", waves(40, 50))
        self.save("depth.png", depth)
        self.round_trip("colour.png", "c.png --with-depth d.png --region 7,9,20,11", "--with-depth depth.png")
        self.assert_same(self.samples("d.png"), depth[4:10, 3:14])

    def test_floats_keep_their_special_values(self):
        samples = light()
        samples[10, 8:12] = np.inf
        self.store("in.npy", samples)
        for quality in ("--lossless", "--qp 20 --effort 1", "--lossless --fast-decode"):
            self.must(f"gfc encode in.npy {quality} -o a.gfc && gfc decode a.gfc -o whole.npy")
            self.must("gfc decode a.gfc --region 7,9,20,11 -o part.npy")
            self.assert_same(np.load(self.folder / "part.npy"), np.load(self.folder / "whole.npy")[9:20, 7:27])

    def test_a_wrong_region_is_refused(self):
        self.save("in.png", waves(40, 50))
        self.must("gfc encode in.png --lossless -o a.gfc")
        for text in ("1,2,3", "1,2,3,4,5", "1,2,3,4,", "1,2,0,4", "1,-2,3,4", "1.5,2,3,4", "1,,3,4", "3x4"):
            self.refuses(f"gfc decode a.gfc --region {text} -o out.png", 2, "X,Y,W,H")
        for command in ("decode a.gfc -o out.png", "decode a.gfc --raw -o out", "verify a.gfc"):
            self.refuses(f"gfc {command} --region 40,0,11,1", 2, "a.gfc", "50x40")
