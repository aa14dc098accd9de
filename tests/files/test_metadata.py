import struct
import zlib

import numpy as np
from PIL import Image, ImageCms, ImageOps

from support import CommandCase, image_of, waves
from writers import chunks_of, png, tiff, with_chunks

ORIENTATION, ARTIST, XMP_TAG = 274, 315, 700
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
XMP = b"<x:xmpmeta xmlns:x='adobe:ns:meta/'>a private place</x:xmpmeta>"
XMP_CHUNK = (b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + XMP)
COLOUR_CHUNKS = [(b"gAMA", struct.pack(">I", 55555)), (b"cHRM", struct.pack(">8I", *range(30000, 38000, 1000))),
                 (b"cICP", bytes([9, 16, 0, 1])), (b"pHYs", struct.pack(">IIB", 2000, 3000, 1)),
                 (b"sBIT", bytes([5, 6, 5]))]


def exif_of(orientation, artist="a private name"):
    exif = Image.Exif()
    exif.update({ORIENTATION: orientation, ARTIST: artist})
    return exif


class Metadata(CommandCase):
    def displayed(self, name):
        return np.asarray(ImageOps.exif_transpose(self.image(name)))

    def test_every_orientation_displays_as_it_did(self):
        for orientation in range(1, 9):
            with self.subTest(orientation):
                image_of(waves(6, 9)).save(self.folder / "in.jpg", exif=exif_of(orientation))
                self.round_trip("in.jpg", "out.png", "--strip" if orientation % 2 else "")
                self.must("gfc decode a.gfc -o out.ppm")
                self.assert_same(self.displayed("out.png"), self.displayed("in.jpg"))
                self.assert_same(self.samples("out.ppm"), self.displayed("in.jpg"))
                self.assertEqual(self.json_of("gfc compare in.jpg out.ppm")["largest_error"], 0)

    def test_profile_exif_and_xmp_pass_between_all_formats(self):
        image = image_of(waves(6, 9))
        image.save(self.folder / "in.jpg", exif=exif_of(6), icc_profile=PROFILE)
        marker = b"http://ns.adobe.com/xap/1.0/\0" + XMP
        self.write("in.jpg", struct.pack(">3H", 0xffd8, 0xffe1, len(marker) + 2) + marker + self.read("in.jpg")[2:])
        image.save(self.folder / "in.tif", tiffinfo={**exif_of(6), XMP_TAG: XMP}, icc_profile=PROFILE)
        self.write("in.png", png(waves(6, 9), chunks=[(b"iCCP", b"name\0\0" + zlib.compress(PROFILE))],
                                 late_chunks=[(b"eXIf", exif_of(6).tobytes()[6:]), XMP_CHUNK]))
        for name in ("in.jpg", "in.tif", "in.png"):
            for output in ("out.png", "out.tif"):
                with self.subTest(name=name, output=output):
                    self.round_trip(name, output)
                    result = self.image(output)
                    self.assertEqual(result.info["icc_profile"], PROFILE)
                    self.assertEqual([result.getexif()[tag] for tag in (ORIENTATION, ARTIST)], [6, "a private name"])
                    self.assertIn(XMP, self.read(output))

    def test_png_colour_chunks_come_back_from_lossy_coding_too(self):
        self.write("in.png", png(waves(6, 9), chunks=COLOUR_CHUNKS))
        self.must("gfc encode in.png -o a.gfc && gfc decode a.gfc -o out.png")
        for kind, data in COLOUR_CHUNKS:
            self.assertEqual(chunks_of(self.read("out.png"))[kind], data)

    def test_the_shape_of_pixels_passes_between_formats(self):
        image_of(waves(6, 9)).save(self.folder / "in.jpg", dpi=(300, 150))
        for output in ("out.png", "out.tif"):
            self.round_trip("in.jpg", output)
            self.assertEqual([round(float(dpi)) for dpi in self.image(output).info["dpi"]], [300, 150])

    def test_strip_drops_only_what_is_private(self):
        chunks = [(b"iCCP", b"name\0\0" + zlib.compress(PROFILE)), (b"eXIf", exif_of(8).tobytes()[6:]), XMP_CHUNK]
        self.write("in.png", png(waves(6, 9), chunks=COLOUR_CHUNKS + chunks))
        self.round_trip("in.png", "out.png", "--strip")
        self.assertNotIn(b"private", self.read("out.png"))
        self.assertFalse({"exif", "xmp "} & set(self.json_of("gfc info a.gfc")["frames"][0]["metadata"]))
        self.assertEqual(dict(self.image("out.png").getexif()), {ORIENTATION: 8})
        self.assertEqual(self.image("out.png").info["icc_profile"], PROFILE)
        self.assertLessEqual(set(COLOUR_CHUNKS), set(chunks_of(self.read("out.png")).items()))

    def test_a_format_that_cannot_hold_it_says_so(self):
        image_of(waves(6, 9)).save(self.folder / "in.png", icc_profile=PROFILE)
        self.assertIn("ICC profile", self.round_trip("in.png", "out.ppm").stderr)

    def test_premultiplied_alpha_stays_so_in_tiff_and_is_divided_out_in_png(self):
        self.write("in.tif", tiff(np.array([[[10, 20, 51, 51]]]), tags={338: [1]}))
        self.round_trip("in.tif", "out.tif")
        self.assertEqual(self.image("out.tif").tag_v2[338], (1,))
        self.assertTrue(self.read("out.tif").endswith(bytes([10, 20, 51, 51])))
        self.must("gfc decode a.gfc -o out.png")
        self.assert_same(self.samples("out.png"), [[[50, 100, 255, 51]]])

    def encode_with(self, blocks):
        self.write("in.png", png(waves(2, 2, 4)))
        self.must("gfc encode in.png -o a.gfc --lossless")
        self.write("a.gfc", with_chunks(self.read("a.gfc"), blocks))

    def written_with(self, blocks, command):
        self.encode_with(blocks)
        self.must(command)
        return self.read(command.split()[-1])

    def test_a_block_that_is_too_short_or_out_of_range_is_ignored(self):
        decode, publish = "gfc decode a.gfc -o out.png", "gfc web a.gfc -o out.html"
        for command, tag, good, bad in [(decode, "srgb", b"\3", b"\4"), (decode, "sbit", b"\5\6\5\1", b"\5\6\5"),
                                        (decode, "prem", b"\1", b"\2"), (publish, "prem", b"\1", b"\2")]:
            with self.subTest(command, tag=tag):
                plain = self.written_with({}, command)
                self.assertNotEqual(self.written_with({tag: good}, command), plain)
                self.assertEqual(self.written_with({tag: bad}, command), plain)

    def test_an_empty_block_of_a_view_takes_away_that_of_the_unit(self):
        self.encode_with({"iccp": PROFILE, "view": b"\1iccp\0"})
        self.assertNotIn("ICC profile", self.must("gfc decode a.gfc -o out.pam").stderr)
        self.must("gfc decode a.gfc -o out.png")
        self.assertNotIn(b"iCCP", chunks_of(self.read("out.png")))

    def test_each_view_keeps_its_own_and_shares_the_rest(self):
        (self.folder / "views").mkdir()
        for index in range(4):
            image_of(waves(6, 9)).save(self.folder / f"views/{index}.png", exif=exif_of(1, f"camera {index}"),
                                       icc_profile=PROFILE)
        self.round_trip("views", "out")
        for index in range(4):
            self.assertEqual(self.image(f"out/{index}.png").getexif()[ARTIST], f"camera {index}")
            self.assertEqual(self.image(f"out/{index}.png").info["icc_profile"], PROFILE)
        self.assertEqual(self.json_of("gfc info a.gfc")["frames"][0]["metadata"]["iccp"], len(PROFILE))
        self.round_trip("views", "out", "--strip")
        self.assertNotIn(b"camera", self.read("out/2.png"))
