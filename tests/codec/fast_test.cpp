// The fast mode, through the public API.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "clips.h"

namespace gfc_test {
namespace {

Options fast(int bound = 0, Options more = {}) {
  more.insert(more.end(), {{GFC_ENCODER_FAST_DECODE, 1}, {GFC_ENCODER_MAX_ERROR, bound}});
  return more;
}

int64_t mode_of(const File& file) { return open(file).coding(GFC_CODING_MODE).value(); }

double extremes(int channel, double x, double y) { return noise(channel, x, y) < 0.5 ? noise(channel, y, x) / 999 : 1; }

TEST(FastMode, KeepsItsBoundInEveryFormat) {
  const Format formats[] = {{1, 1, GFC_RGB},
                            {1, 140},
                            {131, 2, GFC_GREY, 1},
                            {67, 66, GFC_RGB, 65535, true},
                            {130, 129, GFC_GREY, 65535},
                            {66, 9, GFC_GREY, 1000, true},
                            {129, 65, GFC_YUV, 1023, true, 1, 1},
                            {20, 70, GFC_YUV, 255, false, 0, 1},
                            {20, 20, GFC_YUV}};
  for (const Format& format : formats) {
    Content wild = light_field(format, {1, 2});
    wild.views = {{0, picture(format, extremes).views[0]}, {1, picture(format, noise).views[0]}};
    for (const Content& content : {light_field(format, {2, 2}, {3, 2}), wild}) {
      for (const int bound : {0, 3, 40000}) {
        const File file = encode(content, fast(bound));
        EXPECT_EQ(mode_of(file), GFC_MODE_FAST);
        EXPECT_LE(largest_error(content, decode(file)), bound) << format.width << 'x' << format.height;
      }
    }
  }
}

TEST(FastMode, IsExactAtEveryEffort) {
  const Content field = light_field({70, 40, GFC_RGB}, {2, 3});
  for (int effort = 1; effort <= 9; ++effort)
    EXPECT_EQ(decode(encode(field, fast(0, {{GFC_ENCODER_EFFORT, effort}}))), field.views) << effort;
}

TEST(FastMode, KeepsTheHolesOfDepth) {
  for (const int grain : {1, 7}) {
    Content depth = depth_maps({140, 50, GFC_GREY, 999}, {1, 2}, 0.2);
    for (auto& [position, view] : depth.views) {
      for (uint16_t& sample : view[0]) sample = sample > grain ? sample / grain * grain : sample;
    }
    const Content colour = light_field({140, 50, GFC_RGB}, {1, 2});
    for (const int bound : {0, 2, 50}) {
      const Options attached = {
          {GFC_ENCODER_FAST_DECODE, 1}, {GFC_ENCODER_ATTACHED_MAX_ERROR, bound}, {GFC_ENCODER_EFFORT, 1}};
      for (const File& file :
           {encode_as(as_depth(depth), depth, fast(bound)), encode_with_depth(colour, depth, attached),
            encode_with_depth(colour, depth, fast(0, attached))}) {
        for (const auto& [position, view] : decode(file)) {
          EXPECT_TRUE(std::ranges::equal(view.back(), depth.views[position][0], [&](int a, int b) {
            return (a == 0) == (b == 0) && std::abs(a - b) <= bound;
          }));
        }
      }
    }
  }
}

TEST(FastMode, ATableMakesSparseValuesAsCheapAsDenseOnes) {
  const Content dense = picture({128, 128});
  Content sparse = dense;
  sparse.format.max_value = UINT16_MAX;
  for (uint16_t& sample : sparse.views[0][0]) sample = sample * sample + 1;
  const File file = encode(sparse, fast());
  EXPECT_EQ(decode(file), sparse.views);
  EXPECT_LT(file.size(), encode(dense, fast()).size() + 300);
}

TEST(FastMode, ViewsAndFramesLeanOnEachOther) {
  const Format format{128, 64, GFC_RGB};
  Content field = light_field(format, {1, 2});
  for (auto& [position, view] : field.views)
    view =
        picture(format, [shift = 9 * position](int c, double x, double y) { return noise(c, x + shift, y); }).views[0];
  const size_t alone = encode(picture(format, noise), fast()).size();
  EXPECT_LT(encode(field, fast()).size(), alone * 3 / 2);

  const Clip frames(4, picture(format, noise));
  for (const int low_delay : {0, 1}) {
    const File file = encode_clip(frames, fast(0, {{GFC_ENCODER_LOW_DELAY, low_delay}}));
    EXPECT_LT(file.size(), alone * 9 / 8);
    EXPECT_EQ(decode_clip(file), std::vector(4, frames[0].views));
  }
}

TEST(FastMode, CodesALargePictureInBandsOnAnyThreads) {
  const Content content = picture({1100, 2000}, [](int, double x, double y) { return std::fmod(x * y / 9973, 1); });
  const File file = encode(content, fast(0, {{GFC_ENCODER_THREADS, 1}}));
  EXPECT_EQ(encode(content, fast(0, {{GFC_ENCODER_THREADS, 3}})), file);
  gfcpp::Decoder decoder = open(file);
  decoder.set(GFC_DECODER_THREADS, 3);
  EXPECT_EQ(decode(decoder), content.views);
  decoder.set_region({1099, 1999, 1, 1});
  uint16_t last = 0;
  decoder.decode([&](uint32_t, gfcpp::PushedView view) { view.get_channel(0, &last, 1, 1); });
  EXPECT_EQ(last, content.views.at(0)[0].back());
}

TEST(FastMode, IsChosenByItsOptionsAndNeedsTheExtendedProfile) {
  const Content content = picture({16, 8});
  const Content depth = depth_maps({16, 8}, {}, 0.1);
  EXPECT_EQ(mode_of(encode(content, {{GFC_ENCODER_MODE, GFC_MODE_FAST}})), GFC_MODE_FAST);
  EXPECT_EQ(mode_of(encode(content, {{GFC_ENCODER_MAX_ERROR, 0}, {GFC_ENCODER_REGIONS, 1}})), GFC_MODE_FAST);
  EXPECT_EQ(mode_of(encode_as(as_depth(depth), depth, {{GFC_ENCODER_FAST_DECODE, 1}})), GFC_MODE_FAST);
  EXPECT_EQ(open(encode_with_depth(content, depth, fast())).coding(GFC_CODING_PROFILE), GFC_PROFILE_EXTENDED);
  const Options narrow = fast(0, {{GFC_ENCODER_PROFILE, GFC_PROFILE_FULL}});
  EXPECT_TRUE(failure_of([&] { encode(content, narrow); }).mentions("only the extended profile has the fast mode"));
}

}  // namespace
}  // namespace gfc_test
