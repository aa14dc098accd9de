"""The scoring scripts, on a tiny rendered light field. The peers are not needed."""
import json
import math
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

import exact
import score
from coders import Gfc, serpentine
from curves import PeerCache, Point, bd_rate
from efforts import Steering, attempt
from material import BenchError, load_item, quality

PROGRAMS = Path(os.environ["GFC_PROGRAM_FOLDER"])


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def line(scale, psnrs):
    return [Point(scale * 2 ** (psnr / 6), psnr, psnr) for psnr in psnrs]


class BdRate(unittest.TestCase):
    def test_is_the_ratio_of_sizes_at_equal_quality(self):
        self.assertAlmostEqual(bd_rate(line(0.8, [29, 34, 41, 45]), line(1, [30, 35, 40, 44])), -20)

    def test_is_not_given_for_curves_that_barely_overlap(self):
        self.assertTrue(math.isnan(bd_rate(line(1, [42, 46, 50]), line(1, [30, 37, 44]))))


class Scoring(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.views = self.folder / "scene"
        output_of(PROGRAMS / "render_sample", self.views, "--grid", "2x3", "--size", "48x32")

    def test_quality_agrees_with_gfc_compare(self):
        item = load_item(self.views)
        self.assertEqual((item.rows, item.columns), (2, 3))
        decoded = Gfc(PROGRAMS / "gfc", (), ()).round_trip(item, 30, self.folder).samples
        report = json.loads(output_of(PROGRAMS / "gfc", "compare", self.views, self.folder / "out", "--json"))
        psnr, luma_psnr = quality(item.samples, decoded)
        self.assertAlmostEqual(psnr, report["psnr"])
        self.assertAlmostEqual(luma_psnr, report["psnr_y"])

    def test_cache_measures_the_same_content_once(self):
        item, path = load_item(self.views), self.folder / "cache.json"
        curve = PeerCache(path).curve("peer", Gfc(PROGRAMS / "gfc", (), (30,)), item)
        absent = Gfc(self.folder / "absent", (), (30,))
        self.assertEqual(PeerCache(path).curve("peer", absent, item), curve)
        with self.assertRaises(BenchError):
            PeerCache(path).curve("peer", absent, item.in_grey())

    def test_steering_finds_the_size_at_a_quality(self):
        item, coder = load_item(self.views), Gfc(PROGRAMS / "gfc", (), ())
        known = attempt(coder, item, 15)
        self.assertAlmostEqual(Steering(coder, item, known.psnr).cost(coder).size / known.cost.size, 1, delta=0.05)

    def test_video_peers_get_each_view_beside_the_last(self):
        self.assertEqual(serpentine(load_item(self.views)), [0, 1, 2, 5, 4, 3])

    def test_exact_size_counts_only_if_the_bound_holds(self):
        cost = exact.gfc_cost(PROGRAMS / "gfc", self.views, 2, ["--max-error=2"], self.folder)
        self.assertEqual(cost.size, (self.folder / "coded.gfc").stat().st_size)
        with self.assertRaisesRegex(BenchError, "changed by 2, and the bound is 1"):
            exact.gfc_cost(PROGRAMS / "gfc", self.views, 1, ["--max-error=2"], self.folder)

    def test_depth_bins_keep_holes_apart_and_span_the_bound(self):
        Image.fromarray(np.array([[0, 1, 9, 10, 18, 65535]], np.uint16)).save(self.folder / "map.png")
        exact.save_bins(self.folder / "map.png", 4, self.folder / "bins.png")
        with Image.open(self.folder / "bins.png") as bins:
            self.assertEqual(np.asarray(bins).tolist(), [[0, 1, 1, 2, 2, 7282]])

    def test_views_coded_alone_score_worse_and_are_plotted(self):
        table = output_of(sys.executable, "-B", score.__file__, "settings", self.folder, "--gfc", PROGRAMS / "gfc",
                          "--test=--access-bound 1", "--qps", "12", "24", "36", "--plots", self.folder / "plots")
        self.assertRegex(table, r"mean +\+\d\d+\.\d\d%")
        self.assertIn("<svg", (self.folder / "plots/scene.svg").read_text())
