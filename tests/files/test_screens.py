"""Lossy coding of text and diagrams."""
import numpy as np
from PIL import Image

from support import CommandCase, image_of, noise, waves

PAPER, INK = np.array([250, 245, 235]), np.array([20, 40, 120])
SCREEN_TOOL = 1 << 3


def page(rows, columns, letters=8):
    """Smoothed letters of 7x11 pixels, in words. They fall across the grid of blocks."""
    generator = np.random.default_rng(2)
    font = np.zeros((letters + 3, 11, 7))
    strokes = generator.random((letters, 8, 6)) < 0.4
    font[:letters, 2:10, 1:6] = 0.7 * strokes[..., :-1] + 0.3 * strokes[..., 1:]
    cover = np.block([[font[i] for i in line] for line in generator.integers(0, len(font), (rows, columns))])
    return np.rint(PAPER + np.pad(cover, 9)[..., None] * (INK - PAPER))


class Screens(CommandCase):
    def encode(self, samples, options="", name="out"):
        """Returns the file's size, and the PSNR of its samples."""
        image_of(samples).save(self.folder / "in.png")
        self.must(f"gfc encode in.png -o {name}.gfc --mode predictive {options}")
        self.must(f"gfc decode {name}.gfc -o {name}.png")
        error = np.atleast_3d(np.asarray(Image.open(self.folder / f"{name}.png"))) - samples.astype(float)
        return (self.folder / f"{name}.gfc").stat().st_size, 10 * np.log10(255**2 / max(np.mean(error**2), 1e-6))

    def info(self, name="out"):
        return self.must(f"gfc info {name}.gfc").stdout

    def test_text_takes_half_of_the_bytes_of_format_1_and_is_no_worse(self):
        size, psnr = self.encode(page(10, 30), "--qp 28")
        self.assertRegex(self.info(), r"(?s)profile +extended.* copy .* ramp ")
        for profile in ("core", "full"):
            plain_size, plain_psnr = self.encode(page(10, 30), f"--qp 28 --profile {profile}")
            self.assertRegex(self.info(), "profile +core")
            self.assertLess(size, plain_size / 2)
            self.assertGreater(psnr, plain_psnr)

    def test_a_repeat_from_afar_is_nearly_free(self):
        text = page(5, 20, letters=100)
        gap = np.broadcast_to(PAPER, (text.shape[0], 1201, 3))
        once, _ = self.encode(np.hstack([text, gap]), "--psnr 40")
        twice, _ = self.encode(np.hstack([text, gap, text]), "--psnr 40")
        self.assertLess(twice, 1.3 * once)

    def test_photographs_do_without_the_screen_tools(self):
        overexposed = np.minimum(np.rint(200 + 100 * np.sin(np.indices((96, 160, 3))[1] / 9)), 255)
        for samples in (waves(64, 96), noise(64, 96, 3), overexposed):
            self.encode(samples, "--effort 1")
            head = self.read("out.gfc")
            self.assertEqual(head[head.index(b"HEAD") + 5] & SCREEN_TOOL, 0)

    def test_every_layout_effort_and_step_decodes(self):
        text = page(6, 17)
        with_alpha = np.dstack([text, text[::-1, :, :1]])
        for samples, options, least in ((text[..., :1], "--qp 0", 55), (with_alpha, "--qp 20 --effort 1", 40),
                                        (text, "--qp 63 --effort 9", 10), (text, "--qp 24 --no-graph", 36)):
            with self.subTest(options):
                self.assertGreater(self.encode(samples, options)[1], least)
                self.assertRegex(self.info(), "profile +extended")

    def test_threads_do_not_change_the_bytes_of_several_parts(self):
        for threads in (1, 3):
            self.encode(page(2, 310), f"--effort 2 --threads {threads}", name=str(threads))
        self.assertRegex(self.info("1"), "profile +extended")
        self.assertEqual((self.folder / "1.gfc").read_bytes(), (self.folder / "3.gfc").read_bytes())
