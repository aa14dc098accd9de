import numpy as np
from support import CommandCase, noise
from writers import png


def sky_beside_gravel(shift=0):
    y, x, c = np.indices((128, 200, 3))
    sky = 70 + 20 * c + 0.15 * y + 3 * np.sin(x / 7) * np.cos(y / 9)
    gravel = 50 + 0.6 * noise(32, 50, 1).repeat(4, 0).repeat(4, 1) + 0.1 * noise(128, 200, 1)
    return np.rint(np.where(x < 100, sky, gravel)).astype(int)[:, 4 + shift:196 + shift]


def sky_over_gravel(decoded, original):
    """The ratio of their squared errors."""
    squares = np.square(decoded.astype(int) - original)
    return squares[:, :64].mean() / squares[:, 128:].mean()


class Tuning(CommandCase):
    def setUp(self):
        super().setUp()
        self.original = sky_beside_gravel()
        self.write("in.png", png(self.original))

    def encoded(self, options):
        self.must(f"gfc encode in.png -o a.gfc {options}")
        return self.read("a.gfc")

    def error_ratio(self, options):
        self.encoded(f"--qp 24 {options}")
        self.must("gfc decode a.gfc -o out.png")
        return sky_over_gravel(self.samples("out.png"), self.original)

    def test_errors_move_from_smooth_areas_to_those_that_mask_them(self):
        for options in ("", "--effort 1", "--profile core"):
            with self.subTest(options):
                self.assertLess(self.error_ratio(f"--tune perceptual {options}"), 0.85 * self.error_ratio(options))

    def test_psnr_is_the_default(self):
        self.assertEqual(self.encoded("--tune psnr"), self.encoded(""))

    def test_it_keeps_to_the_profile(self):
        for profile in ("core", "extended"):
            self.encoded(f"--tune perceptual --mode predictive --profile {profile}")
            self.assertIn(profile, self.must("gfc info a.gfc --json").stdout)

    def test_a_light_field_is_tuned_and_the_same_at_any_thread_count(self):
        for row, column in np.ndindex(3, 3):
            self.write(f"in/view_{row:02}_{column:02}.png", png(sky_beside_gravel(column)))
        ratios = {}
        for tune in ("psnr", "perceptual"):
            self.must(f"gfc encode in -o a.gfc --qp 40 --tune {tune} --threads 1 && gfc decode a.gfc -o {tune}")
            ratios[tune] = sky_over_gravel(self.samples(f"{tune}/view_00_00.png"), self.original)
        self.assertLess(ratios["perceptual"], ratios["psnr"] / 2)
        self.must("gfc encode in -o b.gfc --qp 40 --tune perceptual --threads 3")
        self.assertEqual(self.read("a.gfc"), self.read("b.gfc"))

    def test_other_modes_refuse_it(self):
        self.refuses("gfc encode in.png -o a.gfc --tune perceptual --lossless", 2, "--tune", "no perceptual tuning")
