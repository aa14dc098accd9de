// Lossless and bounded coding, the choice of mode, and depth, through the public API.
#include <algorithm>
#include <cmath>

#include "content.h"
#include "property.h"

namespace gfc_test {
namespace {

Layout pick_layout() { return pick(0, 1) == 0 ? Layout{} : Layout{pick(1, 3), pick(1, 3), pick(1, 2)}; }

int pick_max_value() { return pick(0, 1) == 0 ? (1 << pick(1, 16)) - 1 : pick(1, 65535); }

bool same_holes(const std::vector<uint16_t>& a, const std::vector<uint16_t>& b) {
  return std::ranges::equal(a, b, [](int x, int y) { return (x == 0) == (y == 0); });
}

gfc_mode mode_of(const File& file) { return static_cast<gfc_mode>(open(file).coding(GFC_CODING_MODE).value()); }

TEST(ExactMode, KeepsItsBoundInEveryViewAndGivesAnyViewAlone) {
  check_seeded(40, [] {
    Format format{pick(1, 24), pick(1, 16), *rc::gen::element(GFC_GREY, GFC_RGB, GFC_YUV), pick_max_value(),
                  pick(0, 1) == 1};
    if (format.model == GFC_YUV) format.shift_x = format.shift_y = pick(0, 1);
    const Content content = light_field(format, pick_layout());
    const int bound = pick(0, 1) * pick(1, 1 << pick(1, 15));
    const File file = encode(content, {{GFC_ENCODER_MAX_ERROR, bound}, {GFC_ENCODER_EFFORT, pick(1, 9)}});
    const Views decoded = decode(file);
    RC_ASSERT(largest_error(content, decoded) <= bound);

    gfcpp::Decoder decoder = open(file);
    RC_ASSERT(decoder.coding(GFC_CODING_MAX_ERROR).value() == std::min(bound, format.max_value));
    const uint32_t position = pick(0, static_cast<int>(decoded.size()) - 1);
    Views alone;
    decoder.decode_view(position, store_in(alone, decoder));
    RC_ASSERT(alone.at(position) == decoded.at(position));
  });
}

TEST(ExactMode, GivesTheSameBytesOnAnyNumberOfThreads) {
  const Content content = light_field({24, 16, GFC_RGB}, {3, 3});
  const auto on = [&](int threads) {
    return encode(content, {{GFC_ENCODER_MAX_ERROR, 1}, {GFC_ENCODER_THREADS, threads}});
  };
  EXPECT_EQ(on(1), on(4));
}

TEST(ExactMode, TakesALossyRequestWhereItIsSmaller) {
  const Content text = picture({128, 96, GFC_RGB}, [](int, double x, double y) {
    return y < 32 && noise(0, std::fmod(x, 8), std::fmod(y, 8)) < 0.4 ? 0 : 1;
  });
  EXPECT_EQ(encode(text), encode(text, {{GFC_ENCODER_MAX_ERROR, 0}}));
  EXPECT_EQ(mode_of(encode(text, {{GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}})), GFC_MODE_PREDICTIVE);

  const Content photograph = picture({64, 48, GFC_RGB});
  EXPECT_EQ(mode_of(encode(photograph)), GFC_MODE_PREDICTIVE);
  EXPECT_LE(encode(photograph, {{GFC_ENCODER_QP, 0}}).size(), encode(photograph, {{GFC_ENCODER_MAX_ERROR, 0}}).size());
}

TEST(ExactMode, RefusesAModeThatContradictsTheTarget) {
  const Content content = picture({8, 8});
  for (const Options& options : {Options{{GFC_ENCODER_MODE, GFC_MODE_EXACT}, {GFC_ENCODER_QP, 20}},
                                 Options{{GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}, {GFC_ENCODER_MAX_ERROR, 1}},
                                 Options{{GFC_ENCODER_MAX_ERROR, 0.5}}}) {
    EXPECT_EQ(failure_of([&] { encode(content, options); }).code, GFC_ERROR_ARGUMENT);
  }
}

TEST(Depth, HolesStayWhereTheyAreInEveryMode) {
  check_seeded(60, [] {
    const Content content =
        depth_maps({pick(1, 40), pick(1, 24), GFC_GREY, pick_max_value()}, pick_layout(), pick(0, 4) / 4.0);
    const Options options = *rc::gen::element(
        Options{}, Options{{GFC_ENCODER_MAX_ERROR, pick(1, 1 << pick(1, 15))}}, Options{{GFC_ENCODER_QP, pick(0, 63)}},
        Options{{GFC_ENCODER_QP, pick(0, 63)}, {GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}});
    const Views decoded = decode(encode_as(as_depth(content), content, options));
    for (const auto& [position, view] : content.views) RC_ASSERT(same_holes(view[0], decoded.at(position)[0]));
    if (options.empty()) RC_ASSERT(decoded == content.views);
  });
}

TEST(Depth, TheQpCountsInStoredUnits) {
  Content content = picture({64, 48, GFC_GREY, 255});
  for (uint16_t& sample : content.views[0][0]) sample += 30000;
  content.format.max_value = 65535;
  for (const gfc_mode mode : {GFC_MODE_AUTO, GFC_MODE_PREDICTIVE}) {
    const auto error_at = [&](int qp) {
      return largest_error(
          content, decode(encode_as(as_depth(content), content, {{GFC_ENCODER_QP, qp}, {GFC_ENCODER_MODE, mode}})));
    };
    EXPECT_LE(error_at(10), 4);
    EXPECT_GT(error_at(34), 4);
  }
}

TEST(Depth, MeetsAPsnr) {
  const Content content = depth_maps({64, 48, GFC_GREY, 4095}, {}, 0.1);
  EXPECT_GE(psnr(content, decode(encode_as(as_depth(content), content, {{GFC_ENCODER_PSNR, 50}}))), 50);
}

TEST(Depth, NeedsOneChannel) {
  const Content content = picture({8, 8, GFC_RGB});
  EXPECT_TRUE(failure_of([&] { encode_as(as_depth(content), content); }).mentions("one channel"));
}

TEST(Depth, AttachedMapsKeepTheirOwnBoundAndLeaveTheColourAlone) {
  const Content colour = light_field({24, 16, GFC_RGB}, {2, 2});
  const Content depth = depth_maps({24, 16, GFC_GREY, 9999}, {2, 2}, 0.2);
  const File file = encode_with_depth(colour, depth, {{GFC_ENCODER_ATTACHED_MAX_ERROR, 3}});
  EXPECT_EQ(open(file).coding(GFC_CODING_ATTACHED_MAX_ERROR), 3);
  Views views = decode(file);
  Views maps;
  for (auto& [position, view] : views) {
    maps[position] = {view.back()};
    EXPECT_TRUE(same_holes(view.back(), depth.views.at(position)[0]));
    view.pop_back();
  }
  EXPECT_EQ(largest_error(depth, maps), 3);
  EXPECT_EQ(views, decode(encode(colour)));
}

}  // namespace
}  // namespace gfc_test
