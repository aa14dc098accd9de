#include <gtest/gtest.h>

#include "dispatch/modes.h"
#include "free_views.h"
#include "tools/views/flow.h"
#include "tools/views/motion.h"

namespace gfc_test {
namespace {

constexpr Options::value_type kQp{GFC_ENCODER_QP, 24};
constexpr Options::value_type kFormat1{GFC_ENCODER_PROFILE, GFC_PROFILE_FULL};

bool uses_a_tool(const File& file) {
  gfc::Source source(gfc::reader_of(file));
  return gfc::Unit(gfc::read_unit_head(source, 0, file.size()), {}).header.tools.has(gfc::Tool::kGeometry);
}

// The size of one file over another's, at equal PSNR.
double size_ratio(const Content& content, const File& file, const File& other) {
  constexpr double kDecibelsPerDoubling = 6;
  return static_cast<double>(file.size()) / static_cast<double>(other.size()) *
         std::exp2((psnr(content, decode(other)) - psnr(content, decode(file))) / kDecibelsPerDoubling);
}

File encode_alone(const Content& content) { return encode(content, {kQp, kFormat1, {GFC_ENCODER_ACCESS_BOUND, 1}}); }

TEST(Geometry, CamerasBeatTheGridOnHandHeldViews) {
  for (const Layout& layout : {Layout{1, 6}, {3, 3, 1, {2}}}) {
    const Content content = hand_held_views({128, 96}, layout);
    const File file = encode(content, {kQp});
    const File on_grid = encode(content, {kQp, kFormat1});
    EXPECT_TRUE(uses_a_tool(file));
    EXPECT_FALSE(uses_a_tool(on_grid));
    EXPECT_LT(size_ratio(content, file, on_grid), 0.7) << layout.rows;
    EXPECT_LT(size_ratio(content, on_grid, encode_alone(content)), 1.01) << layout.rows;
  }
}

TEST(Geometry, VectorsFollowWhatMoves) {
  const Content content = moving_views({128, 96}, 6);
  const File file = encode(content, {kQp, {GFC_ENCODER_GRAPHS, 0}});
  EXPECT_GT(statistics_of(file)["bytes/vectors"], 20);
  EXPECT_LT(size_ratio(content, file, encode(content, {kQp, kFormat1})), 0.9);
}

TEST(Geometry, StaysOffOnADenseGrid) { EXPECT_FALSE(uses_a_tool(encode(light_field({96, 64}, {3, 3}), {kQp}))); }

// Squares of random brightness.
void replace_view(Content& content, uint32_t position) {
  const auto painter = [&](int, double x, double y) { return noise(static_cast<int>(position), x / 3, y / 3); };
  content.views[position] = picture(content.format, painter).views[0];
}

TEST(Geometry, PlainNoisyViewsKeepTheirReferences) {
  Content content = light_field({128, 128}, {3, 3});
  for (auto& [position, view] : content.views) {
    const auto painter = [seed = static_cast<int>(position)](int channel, double x, double y) {
      return (x < 32 && y < 32 ? scene(channel, x, y) : 0.5) + 0.06 * noise(seed, x, y);
    };
    view = picture(content.format, painter).views[0];
  }
  EXPECT_GT(open(encode(content, {kQp})).view_cost(0).views, 1U);
}

TEST(Geometry, UnrelatedViewsCostNoMoreThanAlone) {
  Content content = light_field({96, 64}, {1, 4});
  for (uint32_t position = 0; position < 4; ++position) replace_view(content, position);
  EXPECT_LT(size_ratio(content, encode(content, {kQp}), encode_alone(content)), 1.005);
}

TEST(Geometry, AViewOfAnotherSceneHasNoReferences) {
  Content content = hand_held_views({160, 128}, {1, 5});
  replace_view(content, 4);
  const File file = encode(content, {kQp});
  EXPECT_TRUE(uses_a_tool(file));
  EXPECT_EQ(open(file).view_cost(4).views, 1U);
  EXPECT_GT(open(file).view_cost(0).views, 1U);
}

TEST(Geometry, TheDecoderGivesWhatTheEncoderMeasuredWithAnyCountOfThreads) {
  for (const Content& content : {hand_held_views({99, 75, GFC_YUV, 1023, true, 1, 1}, {1, 3}),
                                 moving_views({90, 70, GFC_YUV, 255, false, 1, 0}, 4)}) {
    gfcpp::Encoder encoder;
    encoder.set(GFC_ENCODER_THREADS, 3);
    File file;
    encoder.encode(content.description(), pull_from(content), append_to(file));
    EXPECT_TRUE(uses_a_tool(file));
    EXPECT_NEAR(psnr(content, decode(file)), encoder.outcome(GFC_OUTCOME_PSNR), 0.001);
    EXPECT_EQ(file, encode(content, {{GFC_ENCODER_THREADS, 1}}));
  }
}

TEST(Geometry, KeepsTheAccessBoundAndTheMiddleViewFirst) {
  const File file = encode(hand_held_views({96, 64}, {1, 7}), {kQp, {GFC_ENCODER_ACCESS_BOUND, 3}});
  ASSERT_TRUE(uses_a_tool(file));
  gfcpp::Decoder decoder = open(file);
  for (uint32_t position = 0; position < 7; ++position) EXPECT_LE(decoder.view_cost(position).views, 3U);
  const File start(file.begin(), file.begin() + static_cast<ptrdiff_t>(decoder.view_cost(3).bytes));
  gfcpp::Decoder early = open(start);
  Views middle;
  early.decode_view(3, store_in(middle, early));
  EXPECT_EQ(middle.at(3), decode(file).at(3));
}

TEST(Transfer, TheWayBackUndoesTheWayThere) {
  gfc::ImageFormat format;
  format.width = 640;
  format.height = 480;
  const gfc::Camera a{{{{900, -2000, 3000, 4096}, {2100, 500, -1500, 300}, {400, -300, 0, 200}}}};
  const gfc::Camera b{{{{-700, 1000, -2500, -3000}, {-900, 100, 800, 2000}, {-200, 600, 0, -100}}}};
  const gfc::Transfer there(a, b, format);
  const gfc::Transfer::Moved moved = there.move({100, 300, 0, 0}, 500);
  const gfc::Rect landed{100 + moved.displacement[0] / 32, 300 + moved.displacement[1] / 32, 0, 0};
  const gfc::Vector back = gfc::Transfer(b, a, format).move(landed, there.disparity_after(500, moved)).displacement;
  for (int axis = 0; axis < 2; ++axis) {
    EXPECT_GT(std::abs(back[axis]), 100);
    EXPECT_NEAR(back[axis], -moved.displacement[axis], 4);
  }
}

TEST(Flow, OverlappingCellsKeepAFlatPlaneFlat) {
  gfc::Flow flow(11, 21);  // Two bands.
  for (int y = 0; y < flow.height(); ++y) {
    for (int x = 4; x < 11; ++x) flow[y][x] = {37 * x * y, -91 * x};
  }
  gfc::SamplePlane from(44, 84, gfc::kMargin);
  from.fill(from.bounds(), -1234);
  from.extend_edges();
  gfc::SamplePlane out(from.width(), from.height());
  warp_along(flow).fill_plane(from, {}, out, nullptr);
  for (int y = 0; y < out.height(); ++y) EXPECT_EQ(std::count(out[y], out[y] + out.width(), -1234), out.width());
}

TEST(Motion, VectorsGrowWithTimeAndStayInRange) {
  using gfc::Vector;
  const auto scaled = [](const Vector& vector, int from, int to) {
    return gfc::vector_of(gfc::scaled_vector(gfc::label_of(vector), from, to));
  };
  EXPECT_EQ(scaled({-5, 8}, -2, 3), (Vector{8, -12}));
  EXPECT_EQ(scaled({-20000, 20000}, 1, 2), (Vector{-gfc::kMaxVector, gfc::kMaxVector}));
}

}  // namespace
}  // namespace gfc_test
