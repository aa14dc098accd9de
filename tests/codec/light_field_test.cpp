#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "content.h"
#include "unit/enc/hierarchy.h"

namespace gfc_test {
namespace {

constexpr std::pair<gfc_encoder_option, double> kQp{GFC_ENCODER_QP, 22};

// The decoder must give the very views that the encoder measured.
void expect_round_trip(const Content& content) {
  gfcpp::Encoder encoder;
  File file;
  encoder.encode(content.description(), pull_from(content), append_to(file));
  const Views decoded = decode(file);
  ASSERT_EQ(decoded.size(), content.views.size());
  EXPECT_NEAR(psnr(content, decoded), encoder.outcome(GFC_OUTCOME_PSNR), 0.001);
  EXPECT_GT(worst_psnr(content, decoded), 32);
}

TEST(LightField, RoundTripsAnyGrid) {
  for (const Layout& layout : {Layout{1, 2}, {1, 7}, {5, 1}, {2, 2}, {4, 4}, {3, 6}, {2, 3, 3}, {1, 1, 2}}) {
    SCOPED_TRACE(testing::Message() << layout.slabs << " of " << layout.rows << "x" << layout.columns);
    expect_round_trip(light_field({20, 14}, layout));
  }
}

TEST(LightField, RoundTripsAGridWithGaps) {
  // The centre; the corners; the centre's row and column; all but one view; a whole slab.
  for (const Layout& layout : {Layout{3, 3, 1, {4}},
                               {3, 3, 1, {0, 2, 6, 8}},
                               {3, 3, 1, {1, 3, 5, 7}},
                               {2, 2, 1, {0, 1, 2}},
                               {1, 2, 2, {0, 1}}}) {
    SCOPED_TRACE(testing::PrintToString(layout.gaps));
    expect_round_trip(light_field({20, 14}, layout));
  }
}

TEST(LightField, RoundTripsManyTinyViews) { expect_round_trip(light_field({6, 5}, {17, 17}, {0.2, 0.2})); }

TEST(LightField, RoundTripsEveryKindOfView) {
  for (const Format& format : {Format{1, 1, GFC_RGB},
                               {21, 13, GFC_RGB, 65535, true},
                               {21, 13, GFC_YUV, 255, true, 1, 1},
                               {21, 13, GFC_YUV, 1023, false, 1, 0},
                               {1030, 3, GFC_GREY, 1000}}) {
    SCOPED_TRACE(testing::Message() << format.width << " wide, maximum " << format.max_value);
    expect_round_trip(light_field(format, {2, 2}));
  }
}

TEST(LightField, RoundTripsViewsThatHaveNothingInCommon) {
  Content content = light_field({24, 24, GFC_RGB}, {2, 3});
  for (auto& [position, view] : content.views) {
    const int seed = static_cast<int>(position);
    view = picture(content.format, [&](int c, double x, double y) {
             return seed < 2 ? seed : std::round(noise(c + 3 * seed, x, y));
           }).views[0];
  }
  expect_round_trip(content);
}

double size_of(const Content& content) { return static_cast<double>(encode(content, {kQp}).size()); }

// Against as many pictures like the first view.
double share_of_views_alone(const Content& content) {
  const Content first{content.format, {}, {{0, content.views.begin()->second}}};
  return size_of(content) / size_of(first) / static_cast<double>(content.views.size());
}

TEST(LightField, IsFarSmallerThanItsViewsAlone) {
  for (const Layout& layout : {Layout{3, 3}, {1, 9}, {4, 4}, {3, 5, 1, {0, 7}}, {3, 3, 2}}) {
    EXPECT_LT(share_of_views_alone(light_field({64, 48}, layout)), 0.45) << layout.rows << "x" << layout.columns;
  }
}

TEST(LightField, AMirroredAxisCostsLittle) {
  const auto size_with = [](Baseline baseline) { return size_of(light_field({64, 64}, {3, 3}, baseline)); };
  const double plain = size_with({1.6, 1.6});
  EXPECT_LT(size_with({-1.6, 1.6}), 1.2 * plain);
  EXPECT_LT(size_with({1.6, -1.6}), 1.2 * plain);
}

// Each outer view shows a strip that no other has, so the views are wide.
TEST(LightField, AWideBaselineCostsLittle) {
  const auto size_with = [](double across) { return size_of(light_field({320, 32}, {1, 3}, {across, 0})); };
  EXPECT_LT(size_with(23.4), 1.3 * size_with(1.4));
}

TEST(LightField, OneViewEqualsTheFullDecodeAndReadsWhatItsCostSays) {
  const Content content = light_field({16, 12, GFC_RGB}, {4, 5, 2, {3, 27}});
  const File file = encode(content, {kQp});
  const Views all = decode(file);
  for (const auto& [position, view] : all) {
    uint64_t bytes_read = 0;
    gfcpp::Decoder decoder;
    decoder.open([&](uint64_t offset, std::span<uint8_t> data) {
      const size_t count = std::min(data.size(), file.size() - offset);
      std::copy_n(&file.at(offset), count, data.begin());
      bytes_read += count;
      return count;
    });
    ASSERT_TRUE(decoder.next_unit());
    Views one;
    decoder.decode_view(position, store_in(one, decoder));
    EXPECT_EQ(one, (Views{{position, view}}));
    EXPECT_EQ(bytes_read, decoder.view_cost(position).bytes);
    EXPECT_LT(bytes_read, file.size());
  }
  EXPECT_EQ(failure_of([&] { open(file).decode_view(3); }).code, GFC_ERROR_ARGUMENT);
}

TEST(LightField, KeepsTheAccessBound) {
  const Content content = light_field({8, 8}, {9, 9}, {0.3, 0.3});
  const auto dearest_view = [&](int bound) {
    const File file = encode(content, {kQp, {GFC_ENCODER_ACCESS_BOUND, bound}});
    gfcpp::Decoder decoder = open(file);
    EXPECT_GT(psnr(content, decode(decoder)), 33);
    uint32_t most = 0;
    for (uint32_t position = 0; position < 81; ++position) most = std::max(most, decoder.view_cost(position).views);
    return most;
  };
  for (const int bound : {1, 2, 9}) EXPECT_LE(dearest_view(bound), static_cast<uint32_t>(bound));
  EXPECT_GT(dearest_view(0), 28U);
}

TEST(LightField, FarReferencesGiveWayToABoundOnHeldViews) {
  const gfc::Grid grid{1, 17, 17, std::vector<bool>(289, true)};
  const auto most_held = [&](int bound) {
    const gfc::ViewPlan plan = gfc::plan_hierarchy(grid, 0, 12, bound);
    std::set<int> held;
    size_t most = 0;
    for (int index = grid.positions() - 1; index > 0; --index) {
      EXPECT_FALSE(plan[index].references.empty());
      held.insert(plan[index].references.begin(), plan[index].references.end());
      held.insert(index);
      most = std::max(most, held.size());
      held.erase(index);
    }
    return most;
  };
  EXPECT_GT(most_held(INT_MAX), 60U);
  EXPECT_EQ(most_held(34), 34U);
}

TEST(LightField, TheMiddleViewDecodesFromTheFirstBytes) {
  const File file = encode(light_field({24, 24, GFC_RGB}, {5, 5}), {kQp});
  const gfcpp::ViewCost cost = open(file).view_cost(12);
  EXPECT_EQ(cost.views, 1U);
  const File start(file.begin(), file.begin() + static_cast<ptrdiff_t>(cost.bytes));
  gfcpp::Decoder decoder = open(start);
  Views middle;
  decoder.decode_view(12, store_in(middle, decoder));
  EXPECT_EQ(middle.at(12), decode(file).at(12));
}

// Salvage gives just the views that decode on their own, with the samples of the whole file.
size_t expect_salvage(const File& damaged, const Views& all) {
  gfcpp::Decoder decoder = open(damaged);
  EXPECT_NE(failure_of([&] { decoder.decode(); }).code, GFC_OK);
  Views whole;
  for (const auto& view : all) {
    if (failure_of([&] { decoder.decode_view(view.first); }).code == GFC_OK) whole.insert(view);
  }
  decoder.set(GFC_DECODER_SALVAGE, 1);
  EXPECT_EQ(decode(decoder), whole);
  return whole.size();
}

TEST(LightField, SalvagesTheViewsThatAreWhole) {
  const File file = encode(light_field({24, 24}, {3, 4}), {{GFC_ENCODER_QP, 6}});
  const Views all = decode(file);
  EXPECT_EQ(expect_salvage({file.begin(), file.end() - 1}, all), all.size() - 1);
  const auto middle = file.begin() + std::ssize(file) * 2 / 3;
  const size_t before_the_cut = expect_salvage({file.begin(), middle}, all);
  EXPECT_GT(before_the_cut, 0U);
  File flipped = file;
  flipped[middle - file.begin()] ^= 1;
  EXPECT_GE(expect_salvage(flipped, all), before_the_cut);
}

TEST(LightField, MeetsRateTargets) {
  Content content = light_field({32, 32}, {3, 3, 1, {2}});
  // Without grain, the size and quality of so few samples jump as the step changes.
  std::mt19937 random(1);
  for (auto& [position, view] : content.views) {
    for (uint16_t& sample : view[0]) sample += random() % 24;
  }
  EXPECT_NEAR(psnr(content, decode(encode(content, {{GFC_ENCODER_PSNR, 40}}))), 40.05, 0.0501);
  const auto bits = static_cast<double>(8 * encode(content, {{GFC_ENCODER_BPP, 2}}).size());
  EXPECT_NEAR(bits / (8 * 32 * 32) / 2, 0.985, 0.01501);
}

TEST(LightField, StatisticsAccountForEveryByte) {
  const File file = encode(light_field({32, 32, GFC_RGB}, {2, 3}), {{GFC_ENCODER_GRAPHS, 0}});
  auto figures = statistics_of(file);
  double bytes = 0;
  for (const auto& [name, value] : figures) bytes += name.starts_with("bytes/") ? value : 0;
  EXPECT_NEAR(bytes, static_cast<double>(file.size()), 0.01);
  EXPECT_GT(figures["prediction/from other views"], 0);
  EXPECT_EQ(figures["graph weights/predicted"] + figures["graph weights/shared"], 0);
}

}  // namespace
}  // namespace gfc_test
