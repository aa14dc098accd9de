import os
import re
import subprocess

from support import ENVIRONMENT, CommandCase, waves
from writers import png


class Command(CommandCase):
    def setUp(self):
        super().setUp()
        self.write("in.png", png(waves(16, 24)))
        self.must("gfc encode in.png -o a.gfc")

    def test_every_subcommand_has_examples(self):
        names = re.findall(r"^  (\w+)  ", self.must("gfc --help").stdout, re.MULTILINE)
        self.assertLessEqual({"encode", "decode", "info", "verify", "compare", "synthesize"}, set(names))
        for name in names:
            self.assertIn(f"Examples:\n  gfc {name} ", self.must(f"gfc {name} --help").stdout)

    def test_options_that_clash_or_do_not_apply_say_why(self):
        for options, reason in [("--lossless --qp 20", "choose one"), ("--mode exact --psnr 40", "--max-error"),
                                ("--mode predictive --lossless", "no bound"), ("--lossless --no-graph", "lossy"),
                                ("--even-quality", "one picture"), ("--access-bound 3", "one picture"),
                                ("--order col-row", "one image"), ("--depth-unit 0.001", "depth map"),
                                ("--layout mosaic --grid 2x2 --order col-row", "no names")]:
            with self.subTest(options):
                self.refuses(f"gfc encode in.png -o b.gfc {options}", 2, reason)
        self.refuses("gfc decode a.gfc -o b.png --layout mosaic --view 0,0", 2, "all the views")

    def test_a_full_disk_or_a_closed_pipe_is_a_failure(self):
        for command in ("gfc encode in.png -o -", "gfc decode a.gfc -o -", "gfc info a.gfc"):
            with self.subTest(command):
                self.refuses(f"{command} >/dev/full", 1, "standard output", "No space left")
                reader, writer = os.pipe()
                os.close(reader)
                outcome = subprocess.run(command.split(), cwd=self.folder, env=ENVIRONMENT, stdout=writer,
                                         stderr=subprocess.PIPE)
                os.close(writer)
                self.assertEqual((outcome.returncode, outcome.stderr), (1, b"gfc: standard output: Broken pipe\n"))

    def test_nothing_goes_into_a_pipe_if_the_end_of_the_file_is_bad(self):
        self.write("bad.gfc", self.read("a.gfc") + b"more bytes that belong to nothing")
        outcome = self.shell("gfc decode bad.gfc -o -")
        self.assertEqual((outcome.returncode, outcome.stdout), (1, ""))
        self.refuses("gfc decode bad.gfc -o out.png", 1, "bad.gfc")

    def test_an_image_is_not_replaced_by_an_encoding(self):
        self.write("other.png", b"precious")
        self.refuses("gfc encode -o other.png in.png", 2, "other.png", ".gfc")
        self.assertEqual(self.read("other.png"), b"precious")

    def test_standard_output_by_its_path_may_be_appended_to(self):
        self.must("cp a.gfc two.gfc && gfc encode in.png -o /dev/stdout >>two.gfc")
        self.assertEqual(self.read("two.gfc"), 2 * self.read("a.gfc"))

    def test_messages_do_not_go_into_a_file_when_standard_error_is_closed(self):
        self.write("in.png", png(waves(16, 24), chunks=[(b"gAMA", bytes([0, 0, 200, 0]))]))
        self.assertIn("left out", self.round_trip("in.png", "told.ppm").stderr)
        self.must("gfc decode a.gfc -o quiet.ppm >&- 2>&-")
        self.assertEqual(self.read("quiet.ppm"), self.read("told.ppm"))

    def test_the_summary_gives_size_ratio_rate_quality_and_time(self):
        line = self.must("gfc encode in.png -o a.gfc --lossless").stderr
        size = len(self.read("a.gfc"))
        self.assertRegex(line, rf"^a.gfc: 24x16 RGB, 8-bit: {size} bytes, {24 * 16 * 3 / size:.1f}:1, "
                               rf"{8 * size / (24 * 16):.4f} bpp, lossless, \d+\.\d\d s\n$")
