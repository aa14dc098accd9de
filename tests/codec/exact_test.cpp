#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "property.h"
#include "tools/exact/enc/exact_encoder.h"
#include "tools/exact/value_table.h"

namespace gfc {
namespace {

using gfc_test::check_seeded;
using gfc_test::pick;

enum class Content { kNoise, kExtremes, kSmooth, kText, kSparseDepth, kConstant, kCount };

ImageFormat pick_format() {
  ImageFormat format;
  format.width = pick(1, pick(0, 3) > 0 ? 50 : 3);
  format.height = pick(1, pick(0, 3) > 0 ? 40 : 3);
  format.colour_model = *rc::gen::element(GFC_GREY, GFC_RGB, GFC_YUV);
  format.has_alpha = pick(0, 1);
  format.max_value = pick(0, 1) ? *rc::gen::element(1, 255, 1023, 65535) : pick(1, 1 << pick(1, 15));
  if (format.colour_model == GFC_YUV) {
    format.chroma_shift_x = pick(0, 2);
    format.chroma_shift_y = pick(0, 2);
  }
  return format;
}

Content pick_content() { return static_cast<Content>(pick(0, static_cast<int>(Content::kCount) - 1)); }

uint32_t scramble(uint32_t a, uint32_t b, uint32_t c) {
  uint32_t hash = a * 0x9e3779b1u + b * 0x85ebca6bu + c * 0xc2b2ae35u;
  hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
  return hash ^ hash >> 13;
}

// An endless scene, so that a view of it can start anywhere.
int scene(Content content, int max_value, uint32_t x, uint32_t y, uint32_t channel) {
  const uint32_t values = max_value + 1;
  const uint32_t noise = scramble(x, y, channel);
  switch (content) {
    case Content::kNoise:
      return noise % values;
    case Content::kExtremes:
      return noise % 2 * max_value;
    case Content::kSmooth:
      return (x + 2 * y + 9 * channel + noise % 3) % values;
    case Content::kText:
      return scramble(x % 8, y % 8, scramble(x / 8, y / 8, 0) % 4) % values;
    case Content::kSparseDepth:
      return scramble(x / 5, y / 3, 0) % 4 == 0 ? 0 : (100 + (x + y) / 3) * 37 % values;
    default:
      return channel % 2 * max_value;
  }
}

Image view_of(const ImageFormat& format, Content content, int left = 0, int top = 0) {
  Image image(format);
  for (int c = 0; c < format.channels(); ++c) {
    for (int y = 0; y < format.channel_height(c); ++y) {
      for (int x = 0; x < format.channel_width(c); ++x) {
        image.channels[c][y][x] =
            static_cast<uint16_t>(scene(content, format.max_value, 999 + left + x, 999 + top + y, c));
      }
    }
  }
  return image;
}

std::vector<int> samples_of(const Image& image) {
  std::vector<int> samples;
  for (const Plane<uint16_t>& plane : image.channels) {
    for (int y = 0; y < plane.height(); ++y) samples.insert(samples.end(), plane[y], plane[y] + plane.width());
  }
  return samples;
}

Bytes encode(const Image& source, const ExactSettings& settings = {}, std::span<const ExactReference> references = {},
             int threads = 1) {
  ThreadPool pool(threads);
  Image reconstruction;
  return encode_exact_view(source, references, settings, pool, reconstruction);
}

// A random view with random references.
struct Case {
  Case() : format(pick_format()), content(pick_content()), source(view_of(format, content)) {
    const int disparity = pick(-6, 6);
    const int count = pick(0, 1) * pick(1, exact::kMaxReferences);
    views.reserve(count);
    for (int i = 0; i < count; ++i) {
      const int rows = pick(-4, 4);
      const int columns = pick(-4, 4);
      views.push_back(
          view_of(format, pick(0, 3) > 0 ? content : pick_content(), disparity * columns, disparity * rows));
      references.push_back({&views.back(), rows, columns});
    }
  }

  std::vector<int> round_trip(const ExactSettings& settings) const {
    ThreadPool pool(1);
    Image reconstruction;
    const Bytes bytes = encode_exact_view(source, references, settings, pool, reconstruction);
    std::vector<int> decoded = samples_of(decode_exact_view(bytes, format, references, pool));
    RC_ASSERT(decoded == samples_of(reconstruction));
    return decoded;
  }

  ImageFormat format;
  Content content;
  Image source;
  std::vector<Image> views;
  std::vector<ExactReference> references;
};

TEST(Exact, ReturnsEverySample) {
  check_seeded(150, [] {
    const Case view;
    const ExactSettings settings{0, pick(0, 1) == 1, pick(1, 9)};
    RC_ASSERT(view.round_trip(settings) == samples_of(view.source));
  });
}

TEST(Exact, KeepsTheBoundAndTheHoles) {
  check_seeded(200, [] {
    const Case view;
    const ExactSettings settings{pick(1, 1 << pick(1, 17)), pick(0, 1) == 1, pick(1, 9)};
    const std::vector<int> source = samples_of(view.source);
    const std::vector<int> decoded = view.round_trip(settings);
    for (size_t i = 0; i < source.size(); ++i) {
      RC_ASSERT(std::abs(decoded[i] - source[i]) <= settings.max_error);
      RC_ASSERT(decoded[i] <= view.format.max_value);
      if (settings.keeps_holes) RC_ASSERT((decoded[i] == 0) == (source[i] == 0));
    }
  });
}

TEST(Exact, DamagedDataIsRefusedOrGivesLegalSamples) {
  check_seeded(300, [] {
    const Case view;
    Bytes bytes = encode(view.source, {pick(0, 2), pick(0, 1) == 1, pick(1, 5)}, view.references);
    const int last = static_cast<int>(bytes.size()) - 1;
    for (int i = pick(1, 3); i > 0; --i) {
      uint8_t& byte = bytes[pick(0, pick(0, 1) ? last : std::min(last, 6))];
      byte ^= 1 << pick(0, 7);
    }
    if (pick(0, 3) == 0) bytes.resize(pick(0, last));
    try {
      ThreadPool pool(1);
      RC_ASSERT(std::ranges::max(samples_of(decode_exact_view(bytes, view.format, view.references, pool))) <=
                view.format.max_value);
    } catch (const Error& error) {
      RC_ASSERT(error.code() == GFC_ERROR_DAMAGED);
    }
  });
}

TEST(Exact, PartsGiveTheSameBytesOnAnyNumberOfThreads) {
  for (const ImageFormat& format :
       {ImageFormat{2101, 9, GFC_YUV, true, 1023, 1, 1}, ImageFormat{9, 2101, GFC_YUV, true, 1023, 1, 1}}) {
    const Image source = view_of(format, Content::kSmooth);
    const Image other = view_of(format, Content::kSmooth, 3, 3);
    const ExactReference references[] = {{&other, 1, 1}};
    const Bytes bytes = encode(source, {}, references, 1);
    EXPECT_EQ(encode(source, {}, references, 4), bytes);
    ThreadPool pool(3);
    EXPECT_EQ(samples_of(decode_exact_view(bytes, format, references, pool)), samples_of(source));
  }
}

TEST(Exact, FindsWideBaselinesOnMirroredAxes) {
  const ImageFormat format{192, 192, GFC_GREY};
  const Image source = view_of(format, Content::kNoise);
  for (const int mirror : {1, -1}) {
    const Image beside = view_of(format, Content::kNoise, 13, 0);
    const Image diagonal = view_of(format, Content::kNoise, -13, 13 * mirror);
    const ExactReference references[] = {{&beside, 0, 1}, {&diagonal, 1, -1}};
    EXPECT_LT(encode(source, {}, references).size(), encode(source).size() / 3);
  }
}

TEST(Exact, RepeatedGlyphsCostLittle) {
  const ImageFormat format{256, 128, GFC_GREY};
  EXPECT_LT(encode(view_of(format, Content::kText)).size(), encode(view_of(format, Content::kNoise)).size() / 15);
}

TEST(Exact, UnusedValuesCostLittle) {
  const Image narrow = view_of({128, 128, GFC_GREY}, Content::kSmooth);
  Image wide({128, 128, GFC_GREY, false, 65535});
  for (int y = 0; y < 128; ++y) {
    for (int x = 0; x < 128; ++x) wide.channels[0][y][x] = narrow.channels[0][y][x] * 257;
  }
  EXPECT_LT(encode(wide).size(), encode(narrow).size() * 5 / 4);
}

TEST(Exact, AConstantViewCostsAFewBytes) {
  EXPECT_LT(encode(view_of({300, 200, GFC_RGB, true}, Content::kConstant)).size(), 30u);
}

TEST(Exact, NearestSymbolsKeepSamplesOutOfHoles) {
  const exact::ValueTable table{0, 4, 6};
  EXPECT_EQ(exact::nearest_symbols(table, 7, false), (std::vector<uint16_t>{0, 0, 0, 1, 1, 1, 2, 2}));
  EXPECT_EQ(exact::nearest_symbols(table, 7, true), (std::vector<uint16_t>{0, 1, 1, 1, 1, 1, 2, 2}));
}

}  // namespace
}  // namespace gfc
