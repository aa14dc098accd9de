// Projection, pieces and sampling sets of the super-ray modes.
#include <gtest/gtest.h>

#include "modes/superray/block.h"

namespace gfc::superray {
namespace {

constexpr int kPixel = 1 << kDisparityBits;

// Three views in a row, with the reference in the middle. A disparity of one pixel moves a point left by one per view.
class ThreeViews : public testing::Test {
 protected:
  ThreeViews() {
    for (int x = 0; x < 12; ++x) rays_.labels[0][x] = x / 4;
    rays_.rays[1].disparity = 2 * kPixel;
  }

  std::vector<int> labels_in(int place) const {
    const Plane<int32_t> labels = project(rays_, layer_, place);
    return {labels[0], labels[0] + labels.width()};
  }

  Pane pane_{{{0, 1}, {1, 0}, {2, 2}}};
  Layer layer_{pane_, {.per_column = {-(1 << kBaselineBits), 0}}, {0, 0, 12, 1}, {}, {0}};
  SuperRays rays_{layer_.bounds, 4};
};

TEST_F(ThreeViews, TheNearerRayOccludesAndTheFartherFillsWhatItUncovers) {
  EXPECT_EQ(labels_in(1), (std::vector{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2}));
  EXPECT_EQ(labels_in(2), (std::vector{0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2}));
  EXPECT_EQ(labels_in(0), (std::vector{0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2}));
}

TEST_F(ThreeViews, OnlyARayThatChangesShapeHasSeveralPieces) {
  const std::vector<std::vector<Bundle>> bundles = cut_into_bundles(rays_, layer_);
  ASSERT_EQ(bundles[1].size(), 1U);
  ASSERT_EQ(bundles[1][0].size(), 1U);
  EXPECT_EQ(bundles[1][0][0].samples(), 12);
  ASSERT_EQ(bundles[0].size(), 1U);
  std::vector<int> samples;
  for (const Piece& piece : bundles[0][0]) samples.push_back(piece.samples());
  EXPECT_EQ(samples, (std::vector{6, 4, 2}));
}

TEST_F(ThreeViews, NoGraphExceedsTheBoundAndEverySampleHasOneBlock) {
  layer_.bounds = {0, 0, 64, 64};
  SuperRays one(layer_.bounds, kMaxCell);
  one.rays[0].disparity = 3 * kPixel;
  const std::vector<std::vector<Bundle>> bundles = cut_into_bundles(one, layer_);
  int total = 0;
  for (const Bundle& bundle : bundles[0]) {
    int samples = 0;
    for (const Piece& piece : bundle) {
      EXPECT_LE(std::ssize(piece.points), kMaxNodes);
      samples += piece.samples();
    }
    EXPECT_TRUE(bundle.size() == 1 || samples <= kMaxNodes);
    total += samples;
  }
  EXPECT_EQ(total, 3 * 64 * 64);
}

TEST(SuperRayBases, EqualShapesShareOne) {
  BasisCache bases;
  const auto corner_at = [&](int x, int y) { return bases.get({{0, 0, x, y}, {0, 0, x + 1, y}, {0, 0, x, y + 1}}); };
  EXPECT_EQ(corner_at(0, 0), corner_at(7, -3));
  EXPECT_NE(corner_at(0, 0), bases.get({{0, 0, 0, 0}, {0, 0, 1, 0}, {0, 0, 2, 0}}));
}

TEST(SuperRaySampling, RecoversTheLowFrequenciesOfARaggedBundle) {
  // The reference view, at place 0, sees one end of a shape that grows from view to view.
  Bundle bundle;
  for (int first = 0; first < 4; ++first) {
    Piece& piece = bundle.emplace_back();
    for (int place = first; place < 4; ++place) piece.places[place] = true;
    for (int i = 0; i < 9; ++i) piece.points.push_back({3 * first + i % 3, i / 3});
  }
  BasisCache bases;
  const Block block = joint_block(bundle, 0, bases);
  const auto& [nodes, inverse] = block.sampling;
  ASSERT_EQ(block.recovered(), 9);
  EXPECT_TRUE(std::ranges::any_of(nodes, [&](int node) { return block.rows[node].place != 0; }));
  EXPECT_TRUE(std::ranges::is_permutation(block.homes, bundle[0].points));
  for (int r = 0; r < 9; ++r) {
    for (int c = 0; c < 9; ++c) {
      double product = 0;
      for (int i = 0; i < 9; ++i) product += 1.0 * inverse[r][i] * block.down->in_columns[nodes[i]][c];
      EXPECT_NEAR(product / (1 << 2 * kBasisBits), r == c ? 1 : 0, 1e-3);
      EXPECT_LT(std::abs(inverse[r][c]), 30 << kBasisBits);
    }
  }
}

}  // namespace
}  // namespace gfc::superray
