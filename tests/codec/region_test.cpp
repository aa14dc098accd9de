// A region has the samples of a full decode, in every mode.
#include <gtest/gtest.h>

#include <algorithm>

#include "clips.h"

namespace gfc_test {
namespace {

using gfcpp::Region;

constexpr Format kColour{150, 139, GFC_RGB};
constexpr Region kRegions[] = {{0, 0, 1, 1}, {61, 63, 7, 4}, {149, 70, 1, 69}, {70, 66, 41, 50}, {0, 0, 150, 139}};

std::vector<uint16_t> part_of(const std::vector<uint16_t>& channel, int width, const Region& window) {
  std::vector<uint16_t> part;
  for (uint32_t y = window.y; y < window.y + window.height; ++y)
    std::copy_n(&channel[y * width + window.x], window.width, std::back_inserter(part));
  return part;
}

// Of the decoder's current frame.
void expect_region(gfcpp::Decoder& decoder, const Format& format, const Views& whole, const Region& region,
                   std::optional<uint32_t> only = std::nullopt) {
  size_t pushed = 0;
  const auto compare = [&](uint32_t position, gfcpp::PushedView view) {
    ++pushed;
    EXPECT_EQ(view.window(), region);
    for (int c = 0; c < std::ssize(whole.at(position)); ++c) {
      const Region window = view.window(c);
      std::vector<uint16_t> samples(size_t{window.width} * window.height);
      view.get_channel(c, samples.data(), 1, window.width);
      EXPECT_EQ(samples, part_of(whole.at(position)[c], format.width_of(c), window)) << position << ", channel " << c;
    }
  };
  decoder.set_region(region);
  only ? decoder.decode_view(*only, compare) : decoder.decode(compare);
  EXPECT_EQ(pushed, only ? 1 : whole.size());
}

void expect_regions(const File& file, const Format& format) {
  const Views whole = decode(file);
  gfcpp::Decoder decoder = open(file);
  for (const Region& region : kRegions) expect_region(decoder, format, whole, region);
  expect_region(decoder, format, whole, kRegions[1], whole.rbegin()->first);
  decoder.set_region({});
  EXPECT_EQ(decode(decoder), whole);
}

const Options kWays[] = {
    {{GFC_ENCODER_EFFORT, 1}, {GFC_ENCODER_QP, 30}},
    {{GFC_ENCODER_EFFORT, 1}, {GFC_ENCODER_QP, 30}, {GFC_ENCODER_REGIONS, 1}},
    {{GFC_ENCODER_EFFORT, 1}, {GFC_ENCODER_MAX_ERROR, 1}},
    {{GFC_ENCODER_FAST_DECODE, 1}, {GFC_ENCODER_MAX_ERROR, 0}},
    {{GFC_ENCODER_FAST_DECODE, 1}, {GFC_ENCODER_MAX_ERROR, 2}, {GFC_ENCODER_REGIONS, 1}},
};

TEST(Region, OfALightFieldInEveryMode) {
  const Content field = light_field(kColour, {2, 2}, {3, 3});
  for (const Options& options : kWays) expect_regions(encode(field, options), kColour);
  for (const gfc_mode mode : {GFC_MODE_SUPERRAY, GFC_MODE_VQ})
    expect_regions(encode(field, {{GFC_ENCODER_EFFORT, 1}, {GFC_ENCODER_MODE, mode}}), kColour);
}

// The samples that a decode predicts, by its statistics.
double decoded_samples(const gfcpp::Decoder& decoder) {
  double samples = 0;
  for (const auto& [name, value] : decoder.statistics())
    samples += std::string_view(name).starts_with("prediction/") ? value : 0;
  return samples;
}

TEST(Region, NeedsOnlyTheTilesThatItTouches) {
  const Format format{325, 197, GFC_YUV, 255, true, 1, 1};
  const Content field = light_field(format, {1, 3});
  Options options{
      {GFC_ENCODER_EFFORT, 3}, {GFC_ENCODER_QP, 30}, {GFC_ENCODER_REGIONS, 1}, {GFC_ENCODER_EXACT_ALPHA, 1}};
  options.emplace_back(GFC_ENCODER_THREADS, 1);
  const File file = encode(field, options);
  options.back().second = 3;
  EXPECT_EQ(encode(field, options), file);

  gfcpp::Decoder decoder = open(file);
  decoder.set(GFC_DECODER_STATISTICS, 1);
  const Views whole = decode(decoder);
  const double all = decoded_samples(decoder);
  for (const Region& region : {Region{127, 127, 2, 2}, {255, 0, 70, 197}, {130, 10, 64, 64}})
    expect_region(decoder, format, whole, region);
  EXPECT_EQ(decoded_samples(decoder), 3 * 128 * 128 * 1.5);
  EXPECT_GT(all, 3 * 325 * 197 * 1.5);
}

TEST(Region, CoversSubsampledChroma) {
  const Format format{150, 139, GFC_YUV, 1023, true, 1, 1};
  for (const Options& options : kWays) expect_regions(encode(light_field(format, {1, 2}), options), format);
  const File file = encode(picture(format), kWays[0]);
  gfcpp::Decoder decoder = open(file);
  decoder.set_region({61, 63, 2, 3});
  decoder.decode([](uint32_t, gfcpp::PushedView view) { EXPECT_EQ(view.window(1), (Region{30, 31, 2, 2})); });
}

TEST(Region, OfDepthAloneAndAttached) {
  const Content depth = depth_maps({150, 139, GFC_GREY, 4095}, {1, 2}, 0.1);
  for (const Options& options : kWays) {
    expect_regions(encode_as(as_depth(depth), depth, options), kColour);
    expect_regions(encode_with_depth(light_field(kColour, {1, 2}), depth, options), kColour);
  }
}

TEST(Region, MayChangeFromFrameToFrame) {
  const Clip frames = clip(kColour, {1, 2}, 5);
  for (const Options& options : kWays) {
    const File file = encode_clip(frames, options);
    gfcpp::Decoder decoder;
    decoder.open(file);
    const Region* region = kRegions;
    for (const Views& whole : decode_clip(file)) {
      ASSERT_TRUE(decoder.next_unit());
      expect_region(decoder, kColour, whole, *region++);
      expect_region(decoder, kColour, whole, kRegions[3], 0);
    }
  }
}

TEST(Region, MustLieWithinTheViews) {
  const File file = encode(picture({20, 10}));
  gfcpp::Decoder decoder = open(file);
  for (const Region& wrong : {Region{0, 0, 0, 1}, {0, 0, 1, 0}, {UINT32_MAX, 0, 2, 1}})
    EXPECT_EQ(failure_of([&] { decoder.set_region(wrong); }).code, GFC_ERROR_ARGUMENT);
  for (const Region& outside : {Region{1, 0, 20, 1}, {0, 10, 1, 1}}) {
    decoder.set_region(outside);
    EXPECT_TRUE(failure_of([&] { decoder.decode(); }).mentions("20x10"));
  }
}

}  // namespace
}  // namespace gfc_test
