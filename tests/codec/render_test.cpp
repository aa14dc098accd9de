#include "gfc/render.hpp"

#include <gmock/gmock.h>

#include <future>

#include "objects.h"
#include "render/kernels.h"

namespace gfc_test {
namespace {

using Samples = std::vector<uint16_t>;
using testing::ElementsAre;

Options packed_mode() { return {{GFC_ENCODER_MODE, GFC_MODE_VQ}}; }
Options exact_mode() { return {{GFC_ENCODER_MAX_ERROR, 0}, {GFC_ENCODER_EFFORT, 1}}; }

gfcpp::LightField load(const File& file) {
  gfcpp::Decoder decoder = open(file);
  return gfcpp::LightField(decoder);
}

Samples render(const gfcpp::LightField& field, const Format& format, const gfcpp::Camera& camera) {
  Samples samples(static_cast<size_t>(format.width) * format.height * format.channels());
  field.render(camera, 0, format.height, samples.data());
  return samples;
}

Samples interleaved(const View& view) {
  Samples samples(view.size() * view[0].size());
  for (size_t i = 0; i < samples.size(); ++i) samples[i] = view[i % view.size()][i / view.size()];
  return samples;
}

double mean_difference(const Samples& a, const Samples& b) {
  double sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += std::abs(a[i] - b[i]);
  return sum / static_cast<double>(a.size());
}

// Every size of pixel, with and without masks.
std::vector<Content> all_kinds() {
  const Layout layout{2, 3};
  return {object_field({53, 37, GFC_RGB}, layout, {0, 0, 255}),
          object_field({32, 35, GFC_RGB, 255, true}, layout, {9, 8, 7, 0}),
          object_field({19, 18, GFC_GREY, 255, true}, layout, {3, 0}),
          object_field({21, 12, GFC_RGB, 65535, true}, layout, {0, 900, 0, 0}),
          object_field({20, 11, GFC_GREY, 1000}, layout, {1000}),
          light_field({17, 9}, layout),
          light_field({18, 7, GFC_RGB, 1023}, layout),
          light_field({1, 1, GFC_RGB}, layout)};
}

TEST(Render, AWholeViewpointGivesItsViewInEveryMode) {
  for (const Content& content : all_kinds()) {
    for (const Options& options :
         {packed_mode(), exact_mode(), Options{{GFC_ENCODER_QP, 30}, {GFC_ENCODER_EFFORT, 1}}}) {
      const File file = encode(content, options);
      const gfcpp::LightField field = load(file);
      for (const auto& [position, view] : decode(file)) {
        const uint32_t row = position / 3;
        ASSERT_EQ(render(field, content.format, {0, 1.0 * (position % 3), 1.0 * row, 2.5}), interleaved(view));
      }
    }
  }
}

TEST(Render, RaysInterpolateInAllFourDimensions) {
  Content content = light_field({6, 5}, {3, 4, 2});
  const auto ramp = [](int slab, double u, double v, double s, double t) {
    return 100 * slab + 11 * u + 17 * v + 3 * s + 7 * t;
  };
  for (auto& [position, view] : content.views) {
    const std::div_t place = std::div(static_cast<int>(position % 12), 4);
    for (int y = 0; y < 5; ++y) {
      for (int x = 0; x < 6; ++x)
        view[0][6 * y + x] = static_cast<uint16_t>(ramp(position < 12 ? 0 : 1, place.rem, place.quot, x, y));
    }
  }
  for (const Options& options : {exact_mode(), Options{{GFC_ENCODER_MODE, GFC_MODE_VQ}, {GFC_ENCODER_PSNR, 100}}}) {
    const gfcpp::LightField field = load(encode(content, options));
    EXPECT_NEAR(field.sample(0, 1.25F, 0.5F, 3.75F, 2.125F)[0], ramp(0, 1.25, 0.5, 3.75, 2.125), 1e-3);
    EXPECT_NEAR(field.sample(1, 2.5F, 1.75F, 0.5F, 3.5F)[0], ramp(1, 2.5, 1.75, 0.5, 3.5), 1e-3);
    EXPECT_NEAR(field.sample(1, -4, 1e30F, 77, -1e30F)[0], ramp(1, 0, 2, 5, 0), 1e-3);
  }
}

TEST(Render, ThePictureIsTheSumOfItsRays) {
  for (const Content& content : all_kinds()) {
    const Format& format = content.format;
    const int channels = format.channels();
    const gfcpp::LightField field = load(encode(content, packed_mode()));
    const std::array<double, 4> baselines = field.baselines();
    // Shifts that stay in the picture, that cross its edge, and that leave it.
    for (const double focus : {0.0, 1.75, -13.5, 29.0, -1e4}) {
      const Samples picture = render(field, format, {0, 1.25, 0.5, focus});
      for (int i = 0; i < format.width * format.height; ++i) {
        const std::div_t place = std::div(i, format.width);
        std::array<double, 4> sums{};
        double total = 0;
        for (const auto& [u, v, weight] : {std::array{1.0, 0.0, 0.375}, {1, 1, 0.375}, {2, 0, 0.125}, {2, 1, 0.125}}) {
          const auto shift = [&, du = u - 1.25, dv = v - 0.5](int axis) {
            return focus * (du * baselines[axis] + dv * baselines[2 + axis]);
          };
          const auto ray = field.sample(0, u, v, place.rem + shift(0), place.quot + shift(1));
          const double share = weight * (format.alpha ? ray[channels - 1] + gfc::render::kLeastAlpha : 1);
          for (int c = 0; c < channels; ++c) sums[c] += (format.alpha && c == channels - 1 ? weight : share) * ray[c];
          total += share;
        }
        for (int c = 0; c < channels; ++c) {
          const double expected = format.alpha && c == channels - 1 ? sums[c] : sums[c] / total;
          ASSERT_NEAR(picture[i * channels + c], expected, 0.51 + format.max_value * 1e-5) << focus << " at " << i;
        }
      }
    }
  }
}

TEST(Render, FocusSharpensAPlaneWhicheverWayTheGridRuns) {
  const Format format{64, 64};
  for (const auto& [down, is_transposed] : {std::pair(2.0, false), {-2.0, false}, {2.0, true}}) {
    const Content upright = light_field(format, {3, 3}, {2, down});
    Content content = upright;
    for (auto& [position, view] : content.views)
      view = upright.views.at(is_transposed ? position % 3 * 3 + position / 3 : position);
    for (const Options& options :
         {packed_mode(), exact_mode(), Options{{GFC_ENCODER_QP, 20}, {GFC_ENCODER_EFFORT, 1}}}) {
      const gfcpp::LightField field = load(encode(content, options));
      const auto blur = [&](double focus) {
        return mean_difference(render(field, format, {0, 1, 1, focus, 2}), interleaved(content.views[4]));
      };
      EXPECT_LT(blur(2), 0.6 * std::min({blur(0), blur(4), blur(-2)})) << down << ' ' << is_transposed;
    }
  }
}

TEST(Render, TheViewsAroundAGapStandInForIt) {
  Content content = light_field({4, 4}, {3, 3, 2, {4, 9, 10, 11, 12, 13, 14, 15, 16}});
  for (auto& [position, view] : content.views) std::ranges::fill(view[0], 10 * position);
  const gfcpp::LightField field = load(encode(content, {{GFC_ENCODER_MODE, GFC_MODE_VQ}, {GFC_ENCODER_PSNR, 100}}));
  EXPECT_NEAR(field.sample(0, 1, 1, 2, 2)[0], 40, 1e-3);
  EXPECT_NEAR(field.sample(0, 0.25F, 1, 2, 2)[0], 30, 1e-3);
  EXPECT_EQ(render(field, content.format, {0, 1, 1})[0], 40);
  EXPECT_EQ(render(field, content.format, {1, 0, 0})[0], 170);
}

TEST(Render, TransparentPixelsLendNoColourUnlessItIsPremultiplied) {
  Content content = light_field({2, 2, GFC_GREY, 255, true}, {1, 2});
  content.views = {{0, {Samples(4, 200), Samples(4, 254)}}, {1, {Samples(4, 0), Samples(4, 0)}}};
  gfcpp::Description description = content.description();
  const auto unmultiplied = ElementsAre(200, 127, 200, 127, 200, 127, 200, 127);
  EXPECT_THAT(render(load(encode_as(description, content, exact_mode())), content.format, {0, 0.5}), unmultiplied);
  description.set_metadata("prem", File{1});
  EXPECT_THAT(load(encode_as(description, content, exact_mode())).sample(0, 0.5, 0, 0, 0), ElementsAre(100, 127, 0, 0));
  description.set_metadata("prem", File{2});  // Out of range, so it is ignored.
  EXPECT_THAT(render(load(encode_as(description, content, exact_mode())), content.format, {0, 0.5}), unmultiplied);
}

TEST(Render, ThreadsAndBandsChangeNothing) {
  const Content content = object_field({70, 90, GFC_RGB, 255, true}, {3, 3}, {1, 2, 3, 0});
  const gfcpp::LightField field = load(encode(content, packed_mode()));
  const gfcpp::Camera camera{0, 0.3, 1.6, 3.3, 1.2};
  const Samples whole = render(field, content.format, camera);
  Samples banded(whole.size());
  const auto band = [&](int top) {
    field.render(camera, top, 9, &banded[static_cast<size_t>(top) * 70 * 4]);
    const float rays[] = {0.3F, 1.6F, 20.5F, 40.25F, 2, 0, 50, 45};
    std::array<float, 8> samples{};
    field.sample_rays(0, rays, 2, samples.data());
    return samples;
  };
  std::array<std::future<std::array<float, 8>>, 10> tasks;
  for (int i = 0; i < 10; ++i) tasks[i] = std::async(std::launch::async, band, 9 * i);
  for (auto& task : tasks) {
    const std::array<float, 8> samples = task.get();
    EXPECT_EQ(samples[1], field.sample(0, 0.3F, 1.6F, 20.5F, 40.25F)[1]);
    EXPECT_EQ(samples[7], field.sample(0, 2, 0, 50, 45)[3]);
  }
  EXPECT_EQ(banded, whole);
}

TEST(Render, AVqFileStaysPacked) {
  const Content content = object_field({96, 96, GFC_RGB}, {4, 4}, {0, 0, 0});
  EXPECT_EQ(load(encode(content, exact_mode())).size(), 96U * 96 * 3 * 16);
  EXPECT_LT(load(encode(content, packed_mode())).size(), 96U * 96 * 3 * 16 / 6);
}

TEST(Render, LostViewsBecomeGaps) {
  const Content content = light_field({8, 8}, {1, 3});
  File file = encode(content, packed_mode());
  const Views views = decode(file);
  file.pop_back();
  gfcpp::Decoder decoder = open(file);
  EXPECT_EQ(failure_of([&] { return gfcpp::LightField(decoder); }).code, GFC_ERROR_TRUNCATED);
  decoder.set(GFC_DECODER_SALVAGE, 1);
  const gfcpp::LightField field(decoder);
  EXPECT_FALSE(field.description().is_present(2));
  EXPECT_EQ(render(field, content.format, {0, 2}), interleaved(views.at(1)));
}

TEST(Render, RefusesWrongCalls) {
  const File file = encode(light_field({8, 8}, {1, 2, 2, {2, 3}}), exact_mode());
  const gfcpp::LightField field = load(file);
  uint16_t samples[64];
  for (const std::function<void()>& call : std::vector<std::function<void()>>{
           [&] { field.sample(1, 0, 0, 0, 0); }, [&] { field.sample(2, 0, 0, 0, 0); },
           [&] { field.sample(0, 0, NAN, 0, 0); }, [&] { field.sample_rays(0, nullptr, 1, nullptr); },
           [&] {
             field.render({0, 0, 0, INFINITY}, 0, 8, samples);
           },
           [&] {
             field.render({0, 0, 0, 0, -1}, 0, 8, samples);
           },
           [&] { field.render({}, 1, 8, samples); }, [&] { field.render({}, UINT32_MAX, 2, samples); },
           [&] { field.write_packed([](gfcpp::Bytes) {}); }})
    EXPECT_EQ(failure_of(call).code, GFC_ERROR_ARGUMENT);
  EXPECT_EQ(gfc_light_field_sample(nullptr, 0, 0, 0, 0, 0, nullptr), GFC_ERROR_ARGUMENT);
  gfcpp::Decoder decoder = open(file);
  decoder.set(GFC_DECODER_MAX_TOTAL_PIXELS, 127);
  EXPECT_EQ(failure_of([&] { return gfcpp::LightField(decoder); }).code, GFC_ERROR_LIMIT);
}

}  // namespace
}  // namespace gfc_test
