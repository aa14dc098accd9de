"""What a file holds beyond its samples is carried or named, and files that libraries read with a warning open."""
import io
import struct
import zlib

import numpy as np
from PIL import Image, ImageCms

from support import CommandCase, image_of, noise, waves
from writers import bmp, chunks_of, directory, png, png_of, pnm, tiff, tiff_pages

GREY = waves(6, 8, 1)
COLOUR = waves(6, 8)
XMP_PREFIX = b"http://ns.adobe.com/xap/1.0/\0"


def jpeg(*segments, samples=COLOUR, **options):
    image_of(samples).save(file := io.BytesIO(), "JPEG", **options)
    parts = [struct.pack(">BBH", 0xff, marker, len(data) + 2) + data for marker, data in segments]
    return file.getvalue()[:2] + b"".join(parts) + file.getvalue()[2:]


class LeftoverCase(CommandCase):
    def lines(self, data, output="out.png"):
        """All but the summary."""
        self.write("in", data)
        return [line for line in self.round_trip("in", output).stderr.splitlines() if not line.startswith("a.gfc: ")]

    def assert_says(self, data, *phrases, output="out.png"):
        lines = self.lines(data, output)
        self.assertEqual(len(lines), 1, lines)
        for phrase in phrases:
            self.assertIn(phrase, lines[0])


class Everywhere(LeftoverCase):
    FILES = {"png": png(COLOUR), "pnm": pnm(COLOUR, 255).replace(b"# 1 1\r\n", b""), "jpeg": jpeg(),
             "progressive": jpeg(progressive=True), "tiff": tiff(COLOUR), "tiles": tiff(COLOUR, tile=16, deflate=True),
             "bmp": bmp(1, 1, 24, b"bgr\0")}

    def test_a_plain_file_needs_no_line(self):
        for name, data in self.FILES.items():
            self.assertEqual(self.lines(data), [], name)

    def test_a_trailer_is_named(self):
        for name, data in self.FILES.items():
            with self.subTest(name):
                self.assert_says(data + b"x" * 500, "in: left out 500 bytes")

    def test_many_views_with_the_same_take_two_lines(self):
        for index in range(9):
            self.write(f"views/{index}.png", png(COLOUR) + bytes(index + 2))
        self.assertEqual(self.must("gfc encode views -o a.gfc --grid 3x3").stderr.count("left out"), 2)


class Jpeg(LeftoverCase):
    def test_every_segment_that_is_not_carried_is_named_in_one_line(self):
        self.assert_says(jpeg((0xe1, b"FLIR\0\1"), (0xe1, b"FLIR\0\2"), (0xed, b"Photoshop 3.0\0"), (0xe7, b"\1"),
                              (0xfe, b"text"), (0xe0, b"JFXX\0"), (0xe2, b"ICC_PROFILE\0\5\2")),
                         "APP1 segment (FLIR) (2 times)", "APP13 segment (Photoshop 3.0)", "APP7", "a comment", "JFXX",
                         "ICC_PROFILE")
        self.assert_says(jpeg()[:-2] + b"\xff\xe5\0\6late\xff\xd9", "APP5 segment (late)")

    def test_xmp_stops_pointing_to_what_is_left_out(self):
        kept = '<d xmlns:hdrgm="u" a:b="MotionPhoto > 1"%s>%s<a:c>hdrgm:x</a:c></d>'
        for attribute, element in [(' GCamera:MicroVideo="1"\nGCamera:MicroVideoOffset=\'9\'', ""),
                                   (' hdrgm:Version="1.0"', "<Container:Directory><i/></Container:Directory>"),
                                   (' xmpNote:HasExtendedXMP="0"', "<Camera:MotionPhoto/>")]:
            file = jpeg((0xe1, XMP_PREFIX + (kept % (attribute, element)).encode())) + b"\0\0\0\x10ftypmp42"
            self.assert_says(file, "XMP", "12 bytes of video")
            self.assertTrue(chunks_of(self.read("out.png"))[b"iTXt"].endswith((kept % ("", "")).encode()))

    def test_a_maker_note_stays_where_its_offsets_expect_it(self):
        note = directory({7: b"Firmware 1.0"}, 62)
        first = struct.pack("<H HHII HHII I", 2, 271, 2, 6, 38, 34665, 4, 1, 44, 0) + b"Canon\0"
        exif = b"II*\0\x08\0\0\0" + first + struct.pack("<H HHII I", 1, 37500, 7, len(note), 62, 0) + note
        self.assertEqual(self.lines(jpeg((0xe1, b"Exif\0\0" + exif)), "out.tif"), [])
        self.assertEqual(self.lines(self.read("out.tif"), "again.tif"), [])
        self.assertEqual(self.read("again.tif")[62:62 + len(note)], note)
        self.assertEqual(self.image("again.tif").getexif().get_ifd(34665)[37500], note)
        swapped = b"MM\0*\0\0\0\x08" + struct.pack(">H HHII I H HHII I", 1, 34665, 4, 1, 26, 0, 1, 37500, 7, 8, 44, 0)
        self.assert_says(jpeg((0xe1, b"Exif\0\0" + swapped + bytes(8))), "MakerNote", output="out.tif")

    def test_a_profile_of_another_colour_space_is_not_written(self):
        profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
        for output in ("out.png", "out.tif"):
            for samples, space in ((GREY, b"RGB "), (COLOUR, b"CMYK")):
                self.assert_says(jpeg(samples=samples, icc_profile=profile.replace(b"RGB ", space, 1)), "ICC",
                                 output=output)
                self.assertNotIn("icc_profile", self.image(output).info)

    def test_the_end_marker_may_be_missing_after_a_whole_scan(self):
        for progressive in (False, True):
            self.write("whole.jpg", file := jpeg(progressive=progressive))
            self.assert_says(file[:-2], "end marker")
            self.assert_same(self.samples("out.png"), self.samples("whole.jpg"))
        self.assert_says(file[:file.rindex(b"\xff\xda")], "lacks the later ones")


class Png(LeftoverCase):
    def test_text_and_unknown_chunks_are_named(self):
        self.assert_says(png(COLOUR, chunks=[(b"tEXt", b"Copyright\0CC0"), (b"prVt", b"1"), (b"iCCP", b"a\0\0bad")],
                             late_chunks=[(b"zTXt", b"Comment\0\0" + zlib.compress(b"x")), (b"tIME", bytes(7))]),
                         "tEXt chunk (Copyright)", "zTXt chunk (Comment)", "prVt", "tIME", "iCCP")

    def test_an_ancillary_chunk_with_a_wrong_checksum_does_not_count(self):
        for kind, data in [(b"tEXt", b"a\0text"), (b"gAMA", b"gama"), (b"tRNS", b"colour")]:
            self.assert_says(png(COLOUR, chunks=[(kind, data)]).replace(data, data.upper()), "wrong CRC")
            self.assertEqual(set(chunks_of(self.read("out.png"))), {b"IHDR", b"IDAT", b"IEND"})
            self.assert_same(self.samples("out.png"), COLOUR)

    def test_late_chunks_do_not_count(self):
        gamma, palette, clear = (b"gAMA", b"\0\1\0\0"), (b"PLTE", b"abcdef"), (b"tRNS", b"\0")
        for chunks, late in [([palette], [gamma]), ([palette, gamma], []), ([palette], [clear]),
                             ([clear, palette], [])]:
            self.assert_says(png(GREY % 2, chunks=chunks, late_chunks=late), "left out")
            self.assertNotIn(b"gAMA", chunks_of(self.read("out.png")))
            self.assertEqual(self.image("out.png").mode, "RGB")

    def test_an_index_past_the_palette_is_black(self):
        self.assert_says(png(np.array([[[0], [7]]]), chunks=[(b"PLTE", b"abc")]), "past the palette")
        self.assert_same(self.samples("out.png"), [[list(b"abc"), [0, 0, 0]]])

    def test_surplus_samples(self):
        header = struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)
        self.assert_says(png_of([(b"IHDR", header), (b"IDAT", zlib.compress(b"\0a\0b")), (b"IEND", b"")]),
                         "more samples")
        self.assert_same(self.samples("out.png"), [[[97]]])

    def test_an_animation_of_one_frame_is_a_picture(self):
        frame = struct.pack(">5I2H2B", 0, 8, 6, 0, 0, 1, 10, 0, 0)
        self.assert_says(png(COLOUR, chunks=[(b"acTL", struct.pack(">II", 1, 0)), (b"fcTL", frame)]), "acTL")
        self.assert_same(self.samples("out.png"), COLOUR)

    def test_a_narrow_range_returns_alone(self):
        self.assertEqual(self.lines(png(COLOUR, chunks=[(b"cICP", b"\2\2\0\0")])), [])
        self.assertEqual(chunks_of(self.read("out.png"))[b"cICP"], b"\2\2\0\0")


class Pnm(LeftoverCase):
    def test_scaling_is_told_where_the_file_cannot(self):
        for maximum, output in [(1000, "out.png"), (100, "out.png"), (4095, "out.tif")]:
            self.assert_says(b"P2 1 1 %d 5" % maximum, f"maximum of {maximum}", output=output)
            self.assertNotIn(b"sBIT", self.read(output))

    def test_the_length_tells_where_the_samples_start_after_a_comment(self):
        for end in (b"# c\n", b"# c\n\n", b"# c\r\n", b"#a\n#b\n\n"):
            self.assert_says(b"P5 2 1 255" + end + b"\n#", "a comment")
            self.assert_same(self.samples("out.png"), [[[10], [35]]])

    def test_the_scale_of_a_float_map_may_have_a_sign(self):
        self.write("in.pfm", b"Pf\n1 1\n+2.5\n" + struct.pack(">f", 3))
        self.assertIn("scale of 2.5", self.round_trip("in.pfm", "out.png", "--depth --depth-step 1").stderr)
        self.assert_same(self.samples("out.png"), [[[3]]])


class Tiff(LeftoverCase):
    def page(self, tags=(), samples=GREY):
        return dict(tags), samples.astype(np.uint8)

    def test_unknown_tags_are_named(self):
        self.assert_says(tiff_pages(self.page({269: b"name", 50000: 3})), "tag 269 (DocumentName)", "tag 50000")

    def test_chromaticities_and_geography_return(self):
        tags = {318: [0.3127, 0.329], 319: [0.708, 0.292, 0.17, 0.797, 0.131, 0.046], 34735: (1, 1, 0, 0), 42113: b"-9"}
        self.assertEqual(self.lines(tiff_pages(self.page(tags, COLOUR)), "out.tif"), [])
        for tag in tags:
            self.assertEqual(self.image("out.tif").tag_v2[tag], self.image("in").tag_v2[tag])
        self.assert_says(self.read("in"), "GeoTIFF")
        self.assertEqual(self.image("out.png").info["chromaticity"], (*tags[318], *tags[319]))

    def test_masks_and_previews_are_named(self):
        preview = self.page({254: 1}, GREY[::2, ::2])
        for pages, phrase in [([self.page(), self.page({254: 4, 262: 4})], "mask"), ([self.page(), preview], "preview"),
                              ([preview, self.page()], "preview"), ([self.page(), ({}, preview[1])], "smaller")]:
            self.assert_says(tiff_pages(*pages), phrase)
            self.assert_same(self.samples("out.png"), GREY)

    def test_slices_behind_one_directory(self):
        self.write("in.tif", tiff_pages(self.page({270: b"ImageJ=1.54f\nimages=3\n"})) + bytes(96))
        self.refuses_file("in.tif", "stack of 3")
        self.assert_says(tiff_pages(self.page({270: b'{"shape": [9, 6, 8]}', 279: 432})) + bytes(384), "384 bytes")

    def test_bands_that_are_no_alpha(self):
        for photometric, channels, bands in [(2, 4, 1), (1, 2, 1), (1, 3, 2), (1, 4, 3)]:
            samples = noise(6, 8, channels)
            file = tiff_pages(self.page({262: photometric, 338: (0,) * bands}, samples))
            self.assertEqual(self.lines(file, "out.tif"), [])
            self.assertTrue(self.read("out.tif").endswith(samples.astype(np.uint8).tobytes()))
            self.assertIn(struct.pack("<HHIH", 262, 3, 1, photometric), self.read("out.tif"))
            self.assertIn(struct.pack("<HHI", 338, 3, bands) + bytes(2 * (bands < 3)), self.read("out.tif"))
        self.assert_says(file, "band")
        self.assert_same(self.samples("out.png"), samples[..., :3])

    def test_ycbcr_becomes_rgb(self):
        for compression in ("raw", "tiff_lzw"):
            image_of(COLOUR).convert("YCbCr").save(file := io.BytesIO(), "TIFF", compression=compression)
            self.assertEqual(self.lines(file.getvalue()), [])
            self.assertLessEqual(abs(self.samples("out.png") - COLOUR).max(), 3)
        blocks = np.tile(np.array([10, 20, 30, 40, 128, 128], np.uint8), 12)
        self.lines(tiff_pages(({256: 8, 257: 6, 258: (8,) * 3, 262: 6, 274: 3, 277: 3, 278: 6, 530: (2, 2)},
                               blocks.reshape(1, -1, 1))))
        self.assert_same(np.asarray(Image.open(io.BytesIO(self.read("out.png"))))[:2, :2, 0], [[10, 20], [30, 40]])
