"""Files that claim much, and memory that runs out."""
import io
import itertools
import os
import re
import struct
import unittest
import zlib
from pathlib import Path

import numpy as np
from PIL import Image

from support import CommandCase, image_of, waves
from writers import bmp, gfc_head, png, png_of, tiff

PROGRAM = (Path(os.environ["GFC_PROGRAM_FOLDER"]) / "gfc").read_bytes()
SCARCE_MEMORY = Path(os.environ["GFC_PROGRAM_FOLDER"]) / "tests/libscarce_memory.so"
STREAMS = Path(__file__).resolve().parents[2] / "conformance/format-1/streams"
GIGABYTE = "ulimit -v 1048576 && "


def jpeg(**options):
    file = io.BytesIO()
    Image.new("RGB", (8, 8)).save(file, "JPEG", **options)
    return file.getvalue()


def jpeg_claiming(side, marker):
    """Without its end."""
    file = jpeg()
    at = file.index(b"\xff\xc0")
    return file[:at] + marker + file[at + 2:at + 5] + struct.pack(">HH", side, side) + file[at + 9:-2]


def images_claiming(side):
    """With as many bytes to a pixel as each format allows."""
    pixel, size = np.zeros((1, 1, 4), int), {256: [side], 257: [side]}
    header = struct.pack(">IIBBBBB", side, side, 16, 6, 0, 0, 0)
    return {"in.png": png_of([(b"IHDR", header), (b"IDAT", zlib.compress(bytes(9))), (b"IEND", b"")]),
            "strip.tif": tiff(pixel, 16, tags={**size, 278: [side]}),
            "deflated.tif": tiff(pixel, 16, deflate=True, tags={**size, 278: [side]}),
            "tiles.tif": tiff(pixel, 16, tile=16, deflate=True, tags={**size, 322: [4096], 323: [4096]}),
            "in.ppm": b"P6 %d %d 65535\nab" % (side, side),
            "plain.ppm": b"P3 %d %d 65535\n1 2" % (side, side),
            "in.pam": b"P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 65535\nENDHDR\nab" % (side, side),
            "in.pfm": b"Pf\n%d %d\n-1\nabcd" % (side, side),
            "in.npy": b"\x93NUMPY\1\0\x40\0" + (b"{'descr': '<f4', 'fortran_order': 0, 'shape': (%d,%d,4)}"
                                                % (side, side)).ljust(0x40),
            "in.bmp": bmp(side, side, 24, b"bgr"),
            "runs.bmp": bmp(side, side, 8, b"\1\0", 1, b"bgr\0"),
            "in.jpg": jpeg_claiming(side, b"\xff\xc0"),
            "arithmetic.jpg": jpeg_claiming(side, b"\xff\xc9")}


def encoding(name):
    return f"gfc encode {name} -o out.gfc" + (" --depth --depth-step 1" if name.endswith(".pfm") else "")


@unittest.skipIf(b"__asan_init" in PROGRAM or b"__tsan_init" in PROGRAM, "sanitizers reserve terabytes of addresses")
class LittleMemory(CommandCase):
    def test_an_image_above_the_limit_names_it(self):
        for name, data in images_claiming(60000).items():
            with self.subTest(name):
                self.write(name, data)
                self.refuses(GIGABYTE + encoding(name), 1, name, "60000x60000", str(2**28), "--max-pixels")

    def test_an_image_within_the_limit_that_lacks_its_data_says_so(self):
        deflated = ("deflated.tif", "tiles.tif")  # Their few bytes are all there.
        for name, data in images_claiming(16384).items():
            with self.subTest(name):
                self.write(name, data)
                self.refuses(GIGABYTE + encoding(name), 1, name, "bad TIFF" if name in deflated else "truncated")

    def test_a_gfc_file_above_a_limit_names_it(self):
        for option, head in [("--max-pixels", gfc_head(60000, 60000)), ("--max-views", gfc_head(8, 8, 256, 256)),
                             ("--max-metadata", gfc_head(8, 8, inflated_size=2**40)),
                             ("--max-memory", gfc_head(8, 8, segment_size=2**40)),
                             ("--max-work", (STREAMS / "head-largest-work.gfc").read_bytes())]:
            self.write("in.gfc", head)
            for command in ("decode in.gfc -o out", "verify in.gfc", "info in.gfc", "render in.gfc -o out.png"):
                with self.subTest(command, option=option):
                    self.refuses(f"{GIGABYTE}gfc {command}", 1, "in.gfc", "limit of", option)

    def test_a_limit_on_all_memory_gives_the_estimate_that_it_needs(self):
        for column in range(3):
            self.save(f"in/view_00_0{column}.png", waves(40, 50))
        self.must("gfc encode in --effort 1 -o free.gfc")
        for command in ("encode in --effort 1 -o a.gfc", "decode a.gfc -o out", "encode in --sequence -o b.gfc"):
            self.refuses(f"gfc {command} --max-total-memory 9", 1, "limit of 9; --max-total-memory raises it")
            needed = int(re.search(r"has (\d+) bytes", self.shell(f"gfc {command} --max-total-memory 9").stderr)[1])
            self.refuses(f"gfc {command} --max-total-memory {needed - 1}", 1, str(needed))
            self.must(f"gfc {command} --threads 8 --max-total-memory {needed}")
        self.assertEqual(self.read("a.gfc"), self.read("free.gfc"))

    def test_a_gfc_file_within_the_limits_that_lacks_its_data_says_so(self):
        self.write("in.gfc", gfc_head(16384, 16384, segment_size=2**32) + b"little")
        self.refuses(f"{GIGABYTE}gfc decode in.gfc -o out.png", 1, "in.gfc", "truncated")

    def test_the_stack_is_taken_before_the_addresses_run_out(self):
        os.mkfifo(self.folder / "in.gfc")
        # Once the pipe opens, gfc waits for its data.
        status = self.must(GIGABYTE + "{ gfc verify in.gfc & } && grep VmStk 3>in.gfc /proc/$!/status").stdout
        self.assertGreaterEqual(int(status.split()[1]), 1024)

    def assert_fails_cleanly_until_it_has_room(self, command, name):
        before = sorted(self.folder.rglob("*"))
        failures = 0
        # With less, the system cannot load the program's libraries.
        least = next(size for size in range(12, 100) if self.shell(f"ulimit -v {1024 * size} && gfc -h").stdout)
        for megabytes in range(least, 400, 5):
            outcome = self.shell(f"ulimit -v {1024 * megabytes} && {command}")
            if outcome.returncode == 0:
                return self.assertGreater(failures, 2)
            self.assertEqual(outcome.returncode, 1, f"{megabytes} MB: {outcome.stderr}")
            self.assertEqual(sorted(self.folder.rglob("*")), before)
            # With the very least, it does not come as far as its arguments.
            if failures > 0 or name in outcome.stderr:
                self.assertRegex(outcome.stderr, rf"^gfc: {name}.*: (out of|Cannot allocate) memory\n$")
                failures += 1
        self.fail("it never had room")

    def test_running_out_names_the_file_and_leaves_nothing(self):
        for index in range(4):
            (self.folder / "views").mkdir(exist_ok=True)
            image_of(np.roll(waves(1024, 1024, 1) // 16, index, 1)).save(self.folder / f"views/{index}.pgm")
        for threads in (1, 3):
            with self.subTest(threads=threads):
                options = f"--threads {threads} --grid 1x4 --mode predictive --qp 40 --effort 1"
                self.assert_fails_cleanly_until_it_has_room(f"gfc encode views -o {threads}.gfc {options}", "views")
                options = f"--threads {threads}"
                self.assert_fails_cleanly_until_it_has_room(f"gfc decode 1.gfc -o {threads} {options}", "1.gfc")
        self.assertEqual(self.read("1.gfc"), self.read("3.gfc"))
        self.assertEqual(self.json_of("gfc compare 1 3 --grid 1x4")["psnr"], 100)

    def assert_may_fail_at_any_allocation(self, command, names):
        def attempt(last_allocation):
            return self.shell(f"GFC_LAST_ALLOCATION={last_allocation} LD_PRELOAD='{SCARCE_MEMORY}' exec {command}")

        before = sorted(self.folder.rglob("*"))
        # The first few come before main, and until it has read its arguments it knows no file.
        first = next(count for count in range(100, 10000, 20) if attempt(count).stderr != "gfc: out of memory\n")
        for count in itertools.count(first):
            outcome = attempt(count)
            if outcome.returncode == 0:
                break
            self.assertEqual(outcome.returncode, 1, f"allocation {count}: {outcome.stderr}")
            self.assertRegex(outcome.stderr, rf"^gfc: ({names}).*: (out of|Cannot allocate) memory\n$")
            self.assertEqual(sorted(self.folder.rglob("*")), before, f"allocation {count}")
        self.assertGreater(count, first + 100)
        self.assertEqual(list(self.folder.rglob(".*")), [])
        return outcome

    def test_any_allocation_may_fail(self):
        for index in range(2):
            self.write(f"views/{index}.png", png(waves(4, 4) // (index + 1)))
        self.assert_may_fail_at_any_allocation(
            "gfc encode views -o a.gfc --grid 1x2 --lossless --effort 1 --threads 1", "views|a.gfc")
        self.assert_may_fail_at_any_allocation("gfc decode a.gfc -o out --threads 1", "a.gfc|out")
        for command in ("gfc info a.gfc --json", "gfc compare views out --grid 1x2 --json --threads 1"):
            outcome = self.assert_may_fail_at_any_allocation(command, "a.gfc|views|out")
            self.assertEqual(outcome.stdout, self.must(command).stdout)
        self.assert_same(self.samples("out/1.png"), waves(4, 4) // 2)


class Work(CommandCase):
    def test_a_jpeg_of_endless_scans_is_refused(self):
        file = jpeg(progressive=True)
        first_scan = file[file.index(b"\xff\xda"):file.index(b"\xff\xc4", file.index(b"\xff\xda"))]
        # Its last byte before the data says that no bits are held back, so that it may come again.
        again = first_scan[:13] + b"\0" + first_scan[14:]
        start = file[:file.index(first_scan)]
        self.write("in.jpg", start + 500 * again + b"\xff\xd9")
        self.must("gfc encode in.jpg -o a.gfc")
        self.write("in.jpg", start + 501 * again + b"\xff\xd9")
        self.refuses_file("in.jpg", "more than 500 scans")
