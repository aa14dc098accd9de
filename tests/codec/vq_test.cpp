#include <gmock/gmock.h>

#include "container/container.h"
#include "objects.h"

namespace gfc_test {
namespace {

using Samples = std::vector<uint16_t>;

File quantise(const Content& content, Options options = {}) {
  options.emplace_back(GFC_ENCODER_MODE, GFC_MODE_VQ);
  return encode(content, options);
}

Samples pixel_of(const View& view, size_t i) {
  Samples pixel;
  pixel.reserve(view.size());
  for (const Samples& channel : view) pixel.push_back(channel[i]);
  return pixel;
}

// Over these channels of the pixels that are not the background. Expects the silhouettes to be exact.
double object_psnr(const Content& content, const Views& decoded, const Samples& background, int first, int end) {
  double error = 0;
  double count = 0;
  int wrong = 0;
  for (const auto& [position, view] : decoded) {
    for (size_t i = 0; i < view[0].size(); ++i) {
      const Samples original = pixel_of(content.views.at(position), i);
      wrong += (original == background) != (pixel_of(view, i) == background) ? 1 : 0;
      for (int c = first; c < end && original != background; ++c, ++count)
        error += std::pow(original[c] - view[c][i], 2);
    }
  }
  EXPECT_EQ(wrong, 0);
  return 10 * std::log10(std::pow(content.format.max_value, 2) * count / error);
}

TEST(Vq, MeetsTheFloorOnObjectPixelsInEveryFormat) {
  for (const auto& [format, background] : {std::pair<Format, Samples>{{41, 37, GFC_RGB}, {0, 0, 255}},
                                           {{40, 30, GFC_GREY}, {0}},
                                           {{33, 36, GFC_RGB, 255, true}, {255, 255, 255, 0}},
                                           {{30, 31, GFC_GREY, 1000, true}, {7, 0}},
                                           {{30, 31, GFC_RGB, 65535}, {65535, 300, 0}}}) {
    const Content content = object_field(format, {3, 3}, background);
    const Views decoded = decode(quantise(content, {{GFC_ENCODER_DICTIONARIES, 1}}));
    const int colours = format.model == GFC_GREY ? 1 : 3;
    // Colour and alpha each have the floor, and the dictionary stops growing once the worse is over it.
    double psnr = object_psnr(content, decoded, background, 0, colours);
    if (format.alpha) psnr = std::min(psnr, object_psnr(content, decoded, background, colours, colours + 1));
    EXPECT_GE(psnr, 32.49) << format.width << 'x' << format.height;
    EXPECT_LT(psnr, 33.5) << format.width << 'x' << format.height;
  }
}

TEST(Vq, EachDictionaryMeetsTheFloorOnItsOwn) {
  Content content = light_field({32, 32, GFC_RGB}, {2, 2});
  content.views[3] = picture(content.format, noise).views[0];
  gfcpp::Encoder encoder;
  encoder.set(GFC_ENCODER_MOS, 0.25);
  File file;
  encoder.encode(content.description(), pull_from(content), append_to(file));
  EXPECT_EQ(open(file).coding(GFC_CODING_MODE), GFC_MODE_VQ);
  double worst = INFINITY;
  for (const auto& view : decode(file)) worst = std::min(worst, object_psnr(content, {view}, {}, 0, 3));
  EXPECT_GE(worst, 26.168 + 9.032 * 0.25);
  EXPECT_NEAR(encoder.outcome(GFC_OUTCOME_PSNR), worst, 1e-6);
}

TEST(Vq, WhatIsSpentAboveTheFloorLeavesOpaquePixelsOpaque) {
  Content content = object_field({48, 40, GFC_RGB, 255, true}, {2, 2}, {0, 0, 0, 0});
  for (auto& [position, view] : content.views)
    std::ranges::replace_if(
        view[3], [](uint16_t alpha) { return alpha > 0; }, 255);
  for (const double floor : {20.0, 26.0, 32.0, 38.0, 44.0}) {
    const Views decoded = decode(quantise(content, {{GFC_ENCODER_PSNR, floor}}));
    for (const auto& view : decoded) {
      EXPECT_GE(object_psnr(content, {view}, {0, 0, 0, 0}, 0, 3), floor);
      EXPECT_EQ(view.second[3], content.views[view.first][3]) << floor;
    }
  }
}

TEST(Vq, ReachesAnyFloorWhileEntriesLast) {
  const Content content = light_field({45, 33, GFC_RGB, 1023}, {1, 2});
  EXPECT_EQ(decode(quantise(content, {{GFC_ENCODER_PSNR, 100}, {GFC_ENCODER_DICTIONARIES, 1}})), content.views);
  const Content noisy = picture({520, 520, GFC_RGB}, noise);
  const Failure failure = failure_of([&] { quantise(noisy, {{GFC_ENCODER_PSNR, 90}, {GFC_ENCODER_EFFORT, 1}}); });
  EXPECT_EQ(failure.code, GFC_ERROR_UNREACHABLE);
  EXPECT_TRUE(failure.mentions("more dictionaries"));
}

TEST(Vq, AnObjectWhoseMeanIsTheBackgroundKeepsItsSilhouette) {
  Content content = object_field({24, 24}, {}, {100});
  int turn = 0;
  for (uint16_t& sample : content.views[0][0]) sample = sample == 100 ? 100 : 99 + 2 * (turn++ % 2);
  EXPECT_GT(object_psnr(content, decode(quantise(content)), {100}, 0, 1), 40);
}

TEST(Vq, FindsTheBackgroundOfEachSlabOrTakesTheGivenOne) {
  const auto background_share = [](const Content& content, double option) {
    auto figures = statistics_of(quantise(content, {{GFC_ENCODER_BACKGROUND, option}}));
    return 1 - figures["pixels/object"] / (24.0 * 20 * static_cast<double>(content.views.size()));
  };
  const Content scene = light_field({24, 20, GFC_RGB}, {1, 2, 2});
  Content objects = object_field(scene.format, scene.layout, {1, 2, 3});
  const double share = background_share(objects, GFC_BACKGROUND_AUTO);
  EXPECT_GT(share, 0.5);
  EXPECT_EQ(background_share(scene, GFC_BACKGROUND_AUTO), 0);
  EXPECT_EQ(background_share(objects, GFC_BACKGROUND_NONE), 0);
  EXPECT_EQ(background_share(objects, GFC_BACKGROUND_RGB(1, 2, 3)), share);
  EXPECT_EQ(background_share(objects, GFC_BACKGROUND_RGB(3, 2, 1)), 0);
  for (const uint32_t position : {2, 3})
    objects.views[position] = object_field(scene.format, scene.layout, {9, 0, 9}).views[position];
  EXPECT_EQ(background_share(objects, GFC_BACKGROUND_AUTO), share);
}

TEST(Vq, AlphaDecidesTheSilhouetteWhateverLiesUnderIt) {
  const Content clean = object_field({24, 20, GFC_RGB, 255, true}, {}, {5, 6, 7, 0});
  Content content = clean;
  content.views[0][1][0] = 200;
  EXPECT_GE(object_psnr(clean, decode(quantise(content)), {5, 6, 7, 0}, 0, 3), 32.49);

  Content opaque = clean;
  std::ranges::fill(opaque.views[0][3], 255);
  EXPECT_GE(object_psnr(opaque, decode(quantise(opaque)), {5, 6, 7, 255}, 0, 3), 32.49);
}

TEST(Vq, GivesTheSameBytesOnAnyCountOfThreads) {
  const Content content = object_field({90, 70, GFC_RGB}, {2, 3}, {0, 0, 0});
  EXPECT_EQ(quantise(content, {{GFC_ENCODER_THREADS, 1}}), quantise(content, {{GFC_ENCODER_THREADS, 3}}));
}

TEST(Vq, AViewNeedsOnlyTheCarrierOfItsDictionary) {
  const Content content = object_field({16, 16, GFC_RGB}, {4, 4, 2, {0, 21}}, {0, 0, 0});
  const File file = quantise(content);
  const Views all = decode(file);
  gfcpp::Decoder decoder = open(file);
  int carriers = 0;
  for (const auto& [position, view] : all) {
    Views one;
    decoder.decode_view(position, store_in(one, decoder));
    EXPECT_EQ(one, (Views{{position, view}}));
    EXPECT_LE(decoder.view_cost(position).views, 2U);
    carriers += decoder.view_cost(position).views == 1 ? 1 : 0;
  }
  EXPECT_EQ(carriers, 8);
  const File alone = quantise(content, {{GFC_ENCODER_ACCESS_BOUND, 1}});
  EXPECT_EQ(open(alone).view_cost(31).views, 1U);
}

gfc::UnitHead head_of(const File& file) {
  gfc::Source source([&](uint64_t offset, uint8_t* to, size_t size) {
    size = std::min(size, file.size() - offset);
    std::copy_n(file.data() + offset, size, to);
    return size;
  });
  return gfc::read_unit_head(source, 0, 1 << 20);
}

TEST(Vq, SalvageLosesADamagedViewOrTheViewsOfADamagedDictionary) {
  const File file = quantise(light_field({16, 16}, {4, 4}));
  for (const auto& [damaged, lost] : {std::pair<int, std::vector<uint32_t>>{1, {1}}, {2, {2, 3, 6, 7}}}) {
    File copy = file;
    copy[head_of(file).segments[damaged].offset] ^= 1;
    gfcpp::Decoder decoder = open(copy);
    decoder.set(GFC_DECODER_SALVAGE, 1);
    Views expected = decode(file);
    for (const uint32_t position : lost) expected.erase(position);
    EXPECT_EQ(decode(decoder), expected);
  }
}

TEST(Vq, AnyChangeBehindTheChecksumsIsDecodedOrRefused) {
  const File file =
      quantise(object_field({13, 11, GFC_GREY, 1000, true}, {1, 2}, {0, 0}), {{GFC_ENCODER_DICTIONARIES, 1}});
  const gfc::UnitHead head = head_of(file);
  std::map<gfc_result, int> results;
  for (size_t at = head.head_size; at < file.size(); ++at) {
    for (const int change : {1, 0x10, 0xff}) {
      File body = file;
      body[at] ^= change;
      std::vector<gfc::Segment> index = head.segments;
      for (gfc::Segment& segment : index) segment = gfc::describe_segment({&body[segment.offset], segment.size});
      File changed = gfc::write_unit_head(head.chunks, index);
      gfc::append(changed, gfc::ByteSpan(body).subspan(head.head_size));
      ++results[failure_of([&] { decode(changed); }).code];
    }
  }
  EXPECT_THAT(results, testing::ElementsAre(testing::Key(GFC_OK), testing::Key(GFC_ERROR_DAMAGED)));
}

TEST(Vq, StatisticsAccountForEveryByteAndPixel) {
  const File file = quantise(object_field({21, 17, GFC_RGB}, {2, 3}, {0, 0, 0}));
  std::map<std::string, double> groups;
  for (const auto& [name, value] : statistics_of(file)) groups[name.substr(0, name.find('/'))] += value;
  EXPECT_NEAR(groups["bytes"], static_cast<double>(file.size()), 1e-6);
  EXPECT_EQ(groups["pixels"], 21 * 17 * 6);
  EXPECT_EQ(groups["index width"], statistics_of(file)["pixels/object"]);
}

TEST(Vq, RefusesWhatItDoesNotTake) {
  const Content grey = picture({8, 8});
  const auto refuses = [](const std::string& phrase, const std::function<void()>& call) {
    const Failure failure = failure_of(call);
    EXPECT_EQ(failure.code, GFC_ERROR_ARGUMENT);
    EXPECT_THAT(failure.detail, testing::HasSubstr(phrase));
  };
  refuses("not YUV", [] { quantise(picture({8, 8, GFC_YUV})); });
  refuses("depth", [&] { encode_as(as_depth(grey), grey, {{GFC_ENCODER_MOS, 0.5}}); });
  refuses("takes no QP", [&] { quantise(grey, {{GFC_ENCODER_QP, 20}}); });
  refuses("no bound", [&] { quantise(grey, {{GFC_ENCODER_MAX_ERROR, 0}}); });
  refuses("for the vq mode", [&] { encode(grey, {{GFC_ENCODER_MOS, 0.5}, {GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}}); });
  refuses("from 0 to 1", [&] { quantise(grey, {{GFC_ENCODER_MOS, 1.5}}); });
  refuses("must be grey", [&] { quantise(grey, {{GFC_ENCODER_BACKGROUND, GFC_BACKGROUND_RGB(0, 0, 9)}}); });
  refuses("largest sample", [&] { quantise(grey, {{GFC_ENCODER_BACKGROUND, GFC_BACKGROUND_RGB(256, 256, 256)}}); });
  refuses("unknown", [&] { quantise(grey, {{GFC_ENCODER_BACKGROUND, -3}}); });
}

}  // namespace
}  // namespace gfc_test
