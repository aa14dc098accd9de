"""The runner must fail the decoders that deserve it."""
import os
import subprocess
import sys
import unittest

import run

GFC = f"{os.environ['GFC_PROGRAM']} decode {{input}} --raw -o -"


class Runner(unittest.TestCase):
    def expect(self, status, phrase, stream, script, *options):
        outcome = subprocess.run([sys.executable, run.__file__, "--only", stream, *options, "--", "sh", "-c", script],
                                 capture_output=True, text=True)
        self.assertEqual(outcome.returncode, status, outcome.stdout + outcome.stderr)
        self.assertIn(phrase, outcome.stdout + outcome.stderr)

    def test_samples_must_be_right(self):
        self.expect(0, "1 passed, 0 failed", "grey.gfc", GFC)
        self.expect(1, "wrong samples", "grey.gfc", GFC + " | head -c -1")
        self.expect(1, "refused, but is valid", "grey.gfc", GFC + "; false")

    def test_an_invalid_stream_must_be_refused_in_the_right_way(self):
        self.expect(0, "1 passed", "invalid-width.gfc", GFC, "--names-elements")
        self.expect(1, "accepted, but is invalid", "invalid-width.gfc", "true {input}")
        self.expect(1, "died of signal 9", "invalid-width.gfc", "kill -9 $$ # {input}")
        self.expect(1, "not reported as invalid", "invalid-width.gfc", GFC, "--invalid", "no such words")
        self.expect(1, "width is not named", "invalid-width.gfc", "false {input}", "--names-elements")

    def test_a_stream_may_be_refused_only_above_the_level(self):
        self.expect(0, "1 passed, 0 failed, 1 skipped", "limits-gr*", GFC)
        self.expect(1, "refused, but is valid", "limits-grid.gfc", GFC, "--level", "any")

    def test_running_nothing_is_a_failure(self):
        self.expect(1, "0 passed, 0 failed, 1 skipped", "vq-masked.gfc", GFC, "--profile", "core")
        self.expect(2, "no {input}", "grey.gfc", "true")
