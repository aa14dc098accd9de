#include <png.h>

#include <functional>

#include "command_test.h"

namespace {

// Written by libpng, which has the colour types and the interlacing that the command's writer lacks.
struct PngSpec {
  int width;
  int height;
  int depth;
  int type;
  std::vector<png_byte> bytes;  // One for each sample, or two at 16 bits.
  std::function<void(png_structp, png_infop)> add_chunks = [](png_structp, png_infop) {};
};

std::string make_png(PngSpec spec, int interlace = PNG_INTERLACE_NONE) {
  std::string file;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto append = [](png_structp state, png_bytep data, size_t size) {
    static_cast<std::string*>(png_get_io_ptr(state))->append(data, data + size);
  };
  png_set_write_fn(png, &file, append, [](png_structp) {});
  png_set_IHDR(png, info, spec.width, spec.height, spec.depth, spec.type, interlace, 0, 0);
  png_write_info_before_PLTE(png, info);
  spec.add_chunks(png, info);
  std::vector<png_bytep> rows(spec.height);
  for (size_t y = 0; y < rows.size(); ++y) rows[y] = &spec.bytes[y * spec.bytes.size() / rows.size()];
  png_set_rows(png, info, rows.data());
  png_write_png(png, info, PNG_TRANSFORM_PACKING, nullptr);
  png_destroy_write_struct(&png, &info);
  return file;
}

class Png : public CommandTest {
 protected:
  void expect_read_as(const PngSpec& spec, const gfcapps::PictureFormat& format, const std::vector<uint16_t>& samples) {
    for (const int interlace : {PNG_INTERLACE_NONE, PNG_INTERLACE_ADAM7}) {
      write("in.png", make_png(spec, interlace));
      const gfcapps::Picture picture = load("in.png");
      EXPECT_EQ(picture.format, format);
      EXPECT_EQ(picture.samples, samples);
    }
  }
};

TEST_F(Png, LowDepthGreyKeepsItsDepth) {
  expect_read_as({3, 2, 1, PNG_COLOR_TYPE_GRAY, {1, 0, 1, 0, 0, 1}}, {3, 2, 1, false, 1}, {1, 0, 1, 0, 0, 1});
  expect_read_as({3, 2, 2, PNG_COLOR_TYPE_GRAY, {3, 0, 1, 2, 0, 3}}, {3, 2, 1, false, 3}, {3, 0, 1, 2, 0, 3});
  expect_read_as({3, 1, 4, PNG_COLOR_TYPE_GRAY, {15, 0, 9}}, {3, 1, 1, false, 15}, {15, 0, 9});
}

TEST_F(Png, SixteenBitsComeHighByteFirst) {
  expect_read_as({2, 1, 16, PNG_COLOR_TYPE_GRAY_ALPHA, {1, 2, 3, 4, 255, 254, 0, 9}}, {2, 1, 1, true, 65535},
                 {0x102, 0x304, 0xfffe, 9});
}

TEST_F(Png, PaletteBecomesRgbWithItsAlpha) {
  const auto add_palette = [](png_structp png, png_infop info) {
    const png_color palette[] = {{1, 2, 3}, {40, 50, 60}};
    const png_byte alpha[] = {77};
    png_set_PLTE(png, info, palette, 2);
    png_set_tRNS(png, info, alpha, 1, nullptr);
  };
  expect_read_as({2, 1, 2, PNG_COLOR_TYPE_PALETTE, {1, 0}, add_palette}, {2, 1, 3, true, 255},
                 {40, 50, 60, 255, 1, 2, 3, 77});
}

TEST_F(Png, TransparentColourBecomesAlpha) {
  const auto add_colour = [](png_structp png, png_infop info) {
    png_color_16 colour = {};
    colour.gray = 2;
    png_set_tRNS(png, info, nullptr, 0, &colour);
  };
  expect_read_as({2, 1, 4, PNG_COLOR_TYPE_GRAY, {2, 15}, add_colour}, {2, 1, 1, true, 255}, {34, 0, 255, 255});
}

TEST_F(Png, AnimationIsRefusedByName) {
  const auto add_animation = [](png_structp png, png_infop) {
    const png_byte name[] = "acTL";
    const png_byte two_frames[] = {0, 0, 0, 2, 0, 0, 0, 0};
    png_write_chunk(png, name, two_frames, sizeof two_frames);
  };
  write("in.png", make_png({1, 1, 8, PNG_COLOR_TYPE_GRAY, {0}, add_animation}));
  expect_refusal("gfc encode in.png -o a.gfc", 1, {"in.png", "animated"});
}

TEST_F(Png, TenBitsAreScaledAndMarked) {
  write("in.pgm", "P2 1 1 1023 1023");
  must("gfc encode in.pgm -o a.gfc --qp 0 && gfc decode a.gfc -o out.png");
  EXPECT_TRUE(says(read("out.png"), "sBIT\x0a"));
  EXPECT_NEAR(load("out.png").samples[0], 65535, 130);
  EXPECT_EQ(psnr("a.gfc out.png"), 100);
}

TEST_F(Png, DamageIsReported) {
  save("in.png", pattern(kSmall));
  std::string bytes = read("in.png");
  write("cut.png", bytes.substr(0, bytes.size() / 2));
  bytes[bytes.size() / 2] ^= 1;
  write("flipped.png", bytes);
  expect_refusal("gfc encode cut.png -o a.gfc", 1, {"cut.png", "truncated"});
  expect_refusal("gfc encode flipped.png -o a.gfc", 1, {"flipped.png", "bad PNG"});
}

}  // namespace
