import numpy as np
from support import CommandCase, noise, waves
from writers import png


def disc(softness, maximum=255, shift=0):
    """Waves in a round cut-out, whose rim is `softness` pixels wide."""
    y, x = np.indices((70, 90))
    alpha = np.clip((24 - np.hypot(x - 45 - shift, y - 35)) / softness + 0.5, 0, 1)
    return np.dstack([waves(70, 90, 3, maximum), np.rint(alpha * maximum).astype(int)])


def speckles(maximum):
    """A third is clear, a third opaque, and the rest anything."""
    return np.clip(3 * noise(30, 41, 2, maximum) - maximum, 0, maximum)


class Alpha(CommandCase):
    def decoded_alpha(self, samples, options, depth=8):
        self.write("in.png", png(samples, depth))
        self.must(f"gfc encode in.png -o a.gfc --mode predictive {options} && gfc decode a.gfc -o out.pam")
        return self.pam("out.pam")[0][..., -1]

    def assert_keeps_ends(self, decoded, samples, maximum=255):
        alpha = samples[..., -1]
        ends = alpha % maximum == 0
        self.assert_same(decoded[ends], alpha[ends])

    def test_clear_and_opaque_samples_stay_so(self):
        for options in ("--qp 0", "--qp 28", "--qp 63", "--psnr 30", "--effort 1", "--effort 9", "--toolset dct8",
                        "--qp 28 --profile core", "--qp 28 --tune perceptual"):
            for name, samples, depth in (("soft", disc(12), 8), ("sharp", disc(1), 8), ("deep", disc(9, 65535), 16),
                                         ("speckles", speckles(65535), 16)):
                with self.subTest(options=options, content=name):
                    self.assert_keeps_ends(self.decoded_alpha(samples, options, depth), samples, 2**depth - 1)

    def test_soft_alpha_is_lossy_unless_it_is_asked_to_be_exact(self):
        samples = disc(12)
        errors = np.abs(self.decoded_alpha(samples, "--qp 28") - samples[..., -1])
        self.assertIn(errors.max(), range(1, 32))
        self.assert_same(self.decoded_alpha(samples, "--qp 28 --exact-alpha"), samples[..., -1])

    def test_a_sharp_cut_out_is_exact_and_smaller_than_in_format_1(self):
        samples = disc(1)
        self.decoded_alpha(samples, "--profile core")
        lossy_size = len(self.read("a.gfc"))
        self.assert_same(self.decoded_alpha(samples, ""), samples[..., -1])
        self.assertLess(len(self.read("a.gfc")), lossy_size)

    def test_the_views_of_a_light_field(self):
        views = {f"view_{row:02}_{column:02}.png": disc(10, shift=1.5 * column) for row, column in np.ndindex(2, 3)}
        for name, samples in views.items():
            self.write(f"in/{name}", png(samples))
        for number, options in enumerate(("", "--even-quality", "--exact-alpha")):
            self.must(f"gfc encode in -o a.gfc --mode predictive --qp 30 {options} && gfc decode a.gfc -o {number}")
            for name, samples in views.items():
                decoded = self.samples(f"{number}/{name}")[..., -1]
                self.assert_keeps_ends(decoded, samples)
                self.assertEqual(np.array_equal(decoded, samples[..., -1]), options == "--exact-alpha")

    def test_exact_alpha_says_where_it_does_not_apply(self):
        self.write("in.png", png(disc(12)))
        self.refuses("gfc encode in.png -o a.gfc --exact-alpha --profile full", 2, "extended profile")
        self.refuses("gfc encode in.png -o a.gfc --exact-alpha --max-error 2", 2, "--exact-alpha")
