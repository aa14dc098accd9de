// What the encoder's options and analyses achieve.
#include <gtest/gtest.h>

#include <cmath>

#include "content.h"
#include "entropy/enc/bin_writer.h"
#include "entropy/initial_model.h"
#include "tools/block/enc/picture_encoder.h"
#include "tools/views/enc/shared_graph_fit.h"
#include "tools/views/view_coder.h"

namespace gfc_test {
namespace {

size_t size_at_quality(const Content& content, double quality, int effort) {
  return encode(content, {{GFC_ENCODER_PSNR, quality}, {GFC_ENCODER_EFFORT, effort}}).size();
}

// paint(row, column, x, y) gives each view of a square grid.
Content painted_field(int side, const std::function<double(int, int, double, double)>& paint) {
  const Format format{96, 96};
  Content content{format, {side, side}, {}};
  for (int position = 0; position < side * side; ++position) {
    const Painter painter = [&](int, double x, double y) { return paint(position / side, position % side, x, y); };
    content.views[position] = picture(format, painter).views.at(0);
  }
  return content;
}

Content grainy_field() {
  return painted_field(3, [](int row, int column, double x, double y) {
    return 0.95 * scene(0, x + 0.7 * column, y + 0.7 * row) + 0.05 * noise(3 * row + column, x, y);
  });
}

TEST(Search, EveryEffortDecodesToWhatTheEncoderMeasured) {
  for (const Content& content : {picture({40, 36, GFC_RGB}), light_field({24, 20, GFC_RGB}, {2, 3})}) {
    for (int effort = 1; effort <= 9; ++effort) {
      gfcpp::Encoder encoder;
      encoder.set(GFC_ENCODER_EFFORT, effort);
      File file;
      encoder.encode(content.description(), pull_from(content), append_to(file));
      EXPECT_NEAR(psnr(content, decode(file)), encoder.outcome(GFC_OUTCOME_PSNR), 0.01) << "effort " << effort;
    }
  }
}

TEST(Search, MoreEffortGivesASmallerFile) {
  const Content content = picture({96, 96}, [](int, double x, double y) {
    const bool in_ring = static_cast<int>(std::hypot(x - 30, y - 40) / 17) % 2 == 0;
    return 0.2 + (in_ring ? 0.3 : 0) + (x + 2 * y > 150 ? 0.3 * scene(0, x, y) : 0);
  });
  EXPECT_LT(size_at_quality(content, 38, 6), 0.97 * static_cast<double>(size_at_quality(content, 38, 1)));
}

TEST(Search, EvenQualityLevelsTheViews) {
  const Content content = grainy_field();
  const auto spread = [&](int even) {
    const Views decoded = decode(encode(content, {{GFC_ENCODER_QP, 22}, {GFC_ENCODER_EVEN_QUALITY, even}}));
    std::vector<double> qualities;
    for (const auto& [position, view] : content.views) {
      qualities.push_back(psnr({content.format, {}, {{0, view}}}, {{0, decoded.at(position)}}));
    }
    return std::ranges::max(qualities) - std::ranges::min(qualities);
  };
  EXPECT_LT(spread(1), 0.3);
  EXPECT_GT(spread(0), 1);
}

TEST(Search, CamerasThatMissTheirGridCostLittle) {
  const auto size_with = [](double miss) {
    const Content content = painted_field(3, [&](int row, int column, double x, double y) {
      const auto error = [&](int axis) { return miss * (2 * noise(axis, row, column) - 1); };
      return scene(0, x + 2 * column + error(0), y + 2 * row + error(1));
    });
    return static_cast<double>(encode(content, {{GFC_ENCODER_QP, 26}}).size());
  };
  EXPECT_LT(size_with(1.0), 1.5 * size_with(0));
}

class SharedGraphFit : public testing::Test {
 protected:
  static constexpr int kSide = gfc::kSharedGraphSide;
  static constexpr int kEdge = 10;

  // The residual jumps between two columns, by another amount in each row.
  SharedGraphFit() {
    for (int y = 0; y < kSide; ++y) {
      residual_.fill({kEdge + 1, y, kSide - kEdge - 1, 1}, static_cast<gfc::Sample>(4000 * (noise(0, 0, y) - 0.5)));
    }
  }

  std::optional<gfc::SharedGraphs> choose(double users) {
    gfc::Model model = *gfc::make_initial_model();
    return gfc::choose_shared_graphs({&difference_, 1}, residual_.bounds(), {1, 1}, users, gfc::lambda_of(22), model);
  }

  gfc::SamplePlane residual_{kSide, kSide};
  gfc::SamplePlane zeros_{kSide, kSide};
  gfc::Difference difference_{residual_.at(0, 0), zeros_.at(0, 0)};
};

TEST_F(SharedGraphFit, WeakensTheEdgeAcrossAJump) {
  const gfc::Path path = gfc::fit_shared_path({&difference_, 1}, 0, gfc::lambda_of(22));
  for (int edge = 0; edge + 1 < kSide; ++edge) EXPECT_EQ(path.weakness(edge), edge == kEdge ? 3 : 0) << edge;
}

TEST_F(SharedGraphFit, IsSentOnlyWhereItPays) {
  EXPECT_FALSE(choose(0.001).has_value());
  const std::optional<gfc::SharedGraphs> graphs = choose(1);
  ASSERT_TRUE(graphs.has_value());
  EXPECT_EQ((*graphs)[0][0][0].weakness(kEdge), 3);
}

TEST_F(SharedGraphFit, SurvivesTheStream) {
  gfc::SharedGraphs sent = choose(1).value();
  gfc::BinWriter writer;
  gfc::Model model = *gfc::make_initial_model();
  gfc::code_shared_graphs(writer, model, nullptr, sent);
  const gfc::Bytes bytes = writer.finish();

  gfc::BinReader reader(bytes);
  model = *gfc::make_initial_model();
  gfc::SharedGraphs received(1, 1);
  gfc::code_shared_graphs(reader, model, nullptr, received);
  EXPECT_EQ(received[0][0][0].weakness(kEdge), 3);
  EXPECT_TRUE(received[0][0] == sent[0][0]);
}

}  // namespace
}  // namespace gfc_test
