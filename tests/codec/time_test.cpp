#include <gmock/gmock.h>

#include "clips.h"

namespace gfc_test {
namespace {

using testing::ElementsAre;

const Options kLossy = {{GFC_ENCODER_QP, 26}, {GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}};

Options with(Options options, gfc_encoder_option option, double value) {
  options.emplace_back(option, value);
  return options;
}

double mean_psnr(const Clip& frames, const std::vector<Views>& decoded) {
  double sum = 0;
  for (size_t i = 0; i < frames.size(); ++i) sum += psnr(frames[i], decoded.at(i));
  return sum / static_cast<double>(frames.size());
}

std::vector<int> group_starts(const File& file) {
  gfcpp::Decoder decoder;
  decoder.open(file);
  std::vector<int> starts;
  for (int frame = 0; decoder.next_unit(); ++frame) {
    if (decoder.coding(GFC_CODING_STARTS_GROUP) == 1) starts.push_back(frame);
  }
  return starts;
}

// It fails if it is asked to go back.
gfcpp::Read pipe_of(const File& file) {
  return [&file, end = uint64_t{0}](uint64_t offset, std::span<uint8_t> data) mutable {
    if (offset < end) throw std::logic_error("a pipe cannot go back");
    const size_t count = std::min<uint64_t>(data.size(), file.size() - std::min<uint64_t>(offset, file.size()));
    std::copy_n(file.data() + std::min<uint64_t>(offset, file.size()), count, data.begin());
    end = offset + count;
    return count;
  };
}

struct Case {
  const char* name;
  Format format;
  Layout layout;
  Options options;
};

class AnyClip : public testing::TestWithParam<Case> {
 protected:
  const Clip frames_ = clip(GetParam().format, GetParam().layout, 43);
  const Options options_ = with(GetParam().options, GFC_ENCODER_GROUP_FRAMES, 38);
  const File file_ = encode_clip(frames_, options_);
  const std::vector<Views> all_ = decode_clip(file_);
};

TEST_P(AnyClip, DecodesToWhatTheEncoderSawAtAnyCountOfThreads) {
  EXPECT_THAT(group_starts(file_), ElementsAre(0, 38));
  for (const int threads : {1, 3}) {
    gfcpp::Encoder encoder = encoder_with(with(options_, GFC_ENCODER_THREADS, threads));
    EXPECT_EQ(encode_clip(frames_, encoder), file_);
    EXPECT_NEAR(encoder.outcome(GFC_OUTCOME_PSNR), mean_psnr(frames_, all_), 0.01);
    EXPECT_EQ(encoder.outcome(GFC_OUTCOME_BYTES), file_.size());
    gfcpp::Decoder decoder;
    decoder.set(GFC_DECODER_THREADS, threads);
    decoder.open(pipe_of(file_));
    EXPECT_EQ(decode_clip(decoder), all_);
  }
}

TEST_P(AnyClip, AnyFramesAndViewsGiveTheSamplesOfAFullDecodeEvenFromAPipe) {
  for (int stride = 1; stride <= 43; stride += 1 + stride / 3) {
    gfcpp::Decoder decoder;
    stride % 2 == 0 ? decoder.open(pipe_of(file_)) : decoder.open(file_);
    for (int frame = 0; decoder.next_unit(); ++frame) {
      if (frame % stride != stride - 1) continue;
      const auto& [position, expected] = *std::next(all_[frame].begin(), frame / 20 % std::ssize(all_[frame]));
      Views one;
      decoder.decode_view(position, store_in(one, decoder));
      ASSERT_EQ(one, (Views{{position, expected}})) << stride << ' ' << frame;
      if (frame % 7 != 3) continue;
      ASSERT_EQ(decode(decoder), all_[frame]) << stride << ' ' << frame;
    }
  }
}

TEST_P(AnyClip, DamageNeverGivesWrongSamplesAndSparesLaterGroups) {
  gfcpp::Decoder decoder = open(file_);
  for (int frame = 0; frame < 38; ++frame) decoder.next_unit();
  const uint64_t second_group = decoder.unit_offset();
  decoder.set(GFC_DECODER_SALVAGE, 1);
  for (uint64_t place = 9; place < second_group; place += second_group / 11) {
    File damaged = file_;
    damaged[place] ^= 4;
    decoder.open(damaged);
    size_t views = 0;
    int later_frames = 0;
    for (bool goes_on = true; goes_on;) {
      if (failure_of([&] { goes_on = decoder.next_unit(); }).code != GFC_OK || !goes_on) continue;
      const int64_t frame = decoder.coding(GFC_CODING_FRAME_NUMBER).value();
      const Views decoded = decode(decoder);
      for (const auto& [position, view] : decoded) ASSERT_EQ(view, all_[frame].at(position));
      views += decoded.size();
      later_frames += frame >= 38 && decoded == all_[frame] ? 1 : 0;
    }
    EXPECT_LT(views, 43 * all_[0].size());
    EXPECT_EQ(later_frames, 5);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Time, AnyClip,
    testing::Values(Case{"video", {40, 26, GFC_YUV, 255, false, 1, 1}, {}, kLossy},
                    Case{"grid_with_a_gap", {20, 16}, {2, 3, 1, {2}}, kLossy},
                    Case{"stereo_without_delay", {24, 16, GFC_RGB}, {1, 2}, with(kLossy, GFC_ENCODER_LOW_DELAY, 1)},
                    Case{"exact_alpha_quickly",
                         {16, 12, GFC_GREY, 255, true},
                         {1, 1, 2},
                         with(with(kLossy, GFC_ENCODER_EXACT_ALPHA, 1), GFC_ENCODER_EFFORT, 1)},
                    Case{"bounded", {12, 8}, {1, 2}, {{GFC_ENCODER_MAX_ERROR, 1}, {GFC_ENCODER_EFFORT, 2}}}),
    [](const auto& each) { return each.param.name; });

TEST(Time, SavesMostOfTheBytesOfFramesAlone) {
  for (const Layout& layout : {Layout{}, Layout{1, 2}}) {
    const Clip frames = clip({96, 64, GFC_RGB}, layout, 12);
    const Options options = {{GFC_ENCODER_PSNR, 36}};
    const size_t alone = encode_clip(frames, with(options, GFC_ENCODER_GROUP_FRAMES, 1)).size();
    const File file = encode_clip(frames, options);
    EXPECT_LT(file.size(), alone / 2);
    // So small a clip may have no step within the window, and then errs on the safe side.
    EXPECT_NEAR(mean_psnr(frames, decode_clip(file)), 36.15, 0.15);
    EXPECT_LT(encode_clip(frames, with(options, GFC_ENCODER_LOW_DELAY, 1)).size(), alone * 3 / 4);
  }
}

TEST(Time, LosslessFramesAreExactAndSmallerThanAlone) {
  const Clip frames = clip({48, 32, GFC_RGB}, {}, 5);
  const Options lossless = {{GFC_ENCODER_MAX_ERROR, 0}};
  const File file = encode_clip(frames, lossless);
  for (size_t i = 0; i < frames.size(); ++i) EXPECT_EQ(decode_clip(file)[i], frames[i].views);
  EXPECT_LT(file.size(), encode_clip(frames, with(lossless, GFC_ENCODER_GROUP_FRAMES, 1)).size());
}

TEST(Time, LossyDepthKeepsItsHolesWhileItsRangeGrows) {
  Clip frames(30, depth_maps({24, 16, GFC_GREY, 999}, {}, 0.2));
  for (int time = 0; time < 30; ++time) {
    frames[time].format.max_value = 9999;
    for (uint16_t& sample : frames[time].views[0][0]) sample = sample == 0 ? 0 : sample + 20 * time;
  }
  for (const gfc_mode mode : {GFC_MODE_PREDICTIVE, GFC_MODE_AUTO}) {
    const auto decoded =
        decode_clip(encode_clip(frames, {{GFC_ENCODER_QP, 20}, {GFC_ENCODER_MODE, mode}}, GFC_DEPTH_ONLY));
    EXPECT_GT(mean_psnr(frames, decoded), 60);
    const auto is_hole = [](uint16_t sample) { return sample == 0; };
    for (int time = 0; time < 30; ++time)
      EXPECT_TRUE(std::ranges::equal(decoded[time].at(0)[0], frames[time].views[0][0], {}, is_hole, is_hole));
  }
}

TEST(Time, FramesAloneAreTheUnitsOfFormat1) {
  const Clip frames = clip({16, 12}, {1, 2}, 3);
  for (const Options& options :
       {with(kLossy, GFC_ENCODER_GROUP_FRAMES, 1), with(kLossy, GFC_ENCODER_PROFILE, GFC_PROFILE_FULL),
        Options{{GFC_ENCODER_MODE, GFC_MODE_SUPERRAY}}}) {
    File units;
    for (const Content& frame : frames) append_to(units)(encode(frame, options));
    EXPECT_EQ(encode_clip(frames, options), units);
  }
  EXPECT_EQ(encode_clip({frames[0]}, kLossy), encode(frames[0], kLossy));
}

TEST(Time, ACutOrAnotherSizeStartsAGroupAndFilesJoin) {
  Clip frames = clip({64, 48}, {}, 6);
  frames.insert(frames.end(), 3, picture({64, 48}, noise));
  frames.insert(frames.end(), 2, picture({20, 20}));
  File file = encode_clip(frames, kLossy);
  EXPECT_THAT(group_starts(file), ElementsAre(0, 6, 9));
  EXPECT_THAT(group_starts(encode_clip(frames, with(kLossy, GFC_ENCODER_LOW_DELAY, 1))), ElementsAre(0, 6, 9));
  std::vector<Views> twice = decode_clip(file);
  std::ranges::copy(decode_clip(file), std::back_inserter(twice));
  append_to(file)(File(file));
  EXPECT_EQ(decode_clip(file), twice);
}

TEST(Time, EachPacketCompletesItsFrameAndComesAtOnceWithoutDelay) {
  const Clip frames = clip({16, 12}, {1, 2}, 30);
  for (const int low_delay : {0, 1}) {
    gfcpp::Encoder encoder = encoder_with(with(kLossy, GFC_ENCODER_LOW_DELAY, low_delay));
    File file;
    gfcpp::Decoder decoder;
    decoder.open(pipe_of(file));
    size_t shown = 0;
    for (size_t pushed = 0; pushed <= frames.size(); ++pushed) {
      pushed < frames.size() ? encoder.push_frame(frames[pushed].description(), pull_from(frames[pushed]))
                             : encoder.flush();
      for (; const auto packet = encoder.pull_packet(); ++shown) {
        append_to(file)(packet->data);
        ASSERT_TRUE(decoder.next_unit());
        EXPECT_EQ(decoder.unit_size(), packet->data.size());
        EXPECT_EQ(packet->starts_group, shown == 0);
        EXPECT_GT(psnr(frames[shown], decode(decoder)), 30);
      }
      EXPECT_GE(shown + (low_delay != 0 ? 0 : 25), std::min(pushed + 1, frames.size()));
    }
    EXPECT_EQ(shown, frames.size());
  }
}

TEST(Time, BitsPerPixelHoldOverTheClip) {
  for (const int count : {9, 30, 70}) {
    const Clip frames = clip({64, 48}, {}, count);
    const double bytes = 0.5 * 64 * 48 * count / 8;
    const Options options = {{GFC_ENCODER_BPP, 0.5}, {GFC_ENCODER_EFFORT, 3}};
    EXPECT_NEAR(encode_clip(frames, options).size() / bytes, 0.985, 0.015) << count;
    if (count == 9) continue;
    EXPECT_NEAR(encode_clip(frames, with(options, GFC_ENCODER_LOW_DELAY, 1)).size() / bytes, 1, 0.1);
  }
  EXPECT_EQ(failure_of([] {
              encode_clip(clip({16, 12}, {}, 3), {{GFC_ENCODER_BPP, 0.01}});
            }).code,
            GFC_ERROR_UNREACHABLE);
}

TEST(Time, EachFrameKeepsItsTimingAndMetadataThroughRetiming) {
  const Clip frames = clip({8, 8}, {}, 4);
  gfcpp::Encoder encoder = encoder_with(kLossy);
  for (int64_t time = 0; time < 4; ++time) {
    gfcpp::Description description = frames[time].description();
    if (time != 2) description.set_timing({1, 30, {&time, 1}, 7});
    description.set_metadata("note", File(time % 3, 'a'));
    encoder.push_frame(description, pull_from(frames[time]));
  }
  encoder.flush();
  File file;
  take_packets(encoder, file);
  const auto notes_of = [](const File& of) {
    std::vector<std::string> notes;
    gfcpp::Decoder decoder = open(of);
    do {
      const auto timing = decoder.description().timing();
      notes.push_back(
          std::string(decoder.description().metadata("note").size(), 'a') +
          (timing ? std::to_string(timing->timestamps[0]) + '+' + std::to_string(timing->last_duration) : ""));
    } while (decoder.next_unit());
    return notes;
  };
  EXPECT_THAT(notes_of(file), ElementsAre("0+7", "a1+7", "aa", "3+7"));

  File retimed;
  const int64_t times[] = {5, 6, 9, 20};
  gfcpp::Decoder decoder = open(file);
  EXPECT_TRUE(failure_of([&] {
                decoder.copy_retimed({1, 1, {times, 1}, 2}, append_to(retimed));
              }).mentions("4 frames"));
  decoder.copy_retimed({1, 1, times, 2}, append_to(retimed));
  EXPECT_THAT(notes_of(retimed), ElementsAre("5+1", "a6+3", "aa9+11", "20+2"));
  EXPECT_EQ(decode_clip(retimed), decode_clip(file));
}

TEST(Time, ASeekDecodesFewViewsAndCountsThemAgainstTheLimits) {
  const File file = encode_clip(clip({16, 12}, {1, 2}, 49), kLossy);
  gfcpp::Decoder decoder = open(file);
  for (int frame = 0; frame < 48; ++frame) decoder.next_unit();
  const gfcpp::ViewCost cost = decoder.view_cost(0);
  EXPECT_EQ(cost.views, 4U);  // The key frame, and the last of each unit.
  decoder.set(GFC_DECODER_MAX_TOTAL_PIXELS, 3 * 16 * 12);
  EXPECT_EQ(failure_of([&] { decoder.decode_view(0); }).code, GFC_ERROR_LIMIT);
  decoder.set(GFC_DECODER_MAX_TOTAL_PIXELS, 4 * 16 * 12);
  decoder.decode_view(0);
  EXPECT_LT(cost.bytes, file.size() * 2 / 3);
}

TEST(Time, ACancelledCallLosesNoFrame) {
  const Clip frames = clip({16, 12}, {}, 5);
  gfcpp::Encoder encoder = encoder_with(kLossy);
  for (const Content& frame : frames) encoder.push_frame(frame.description(), pull_from(frame));
  encoder.set_progress([&](double done) {
    if (done > 0.5) encoder.cancel();
  });
  EXPECT_EQ(failure_of([&] { encoder.flush(); }).code, GFC_ERROR_CANCELLED);
  encoder.set_progress(nullptr);
  EXPECT_EQ(encode_clip({}, encoder), encode_clip(frames, kLossy));
}

}  // namespace
}  // namespace gfc_test
