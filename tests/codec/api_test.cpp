// The promises of gfc.h about wrong calls, callbacks and the caller's memory.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "content.h"

namespace gfc_test {
namespace {

constexpr gfc_result kWrong = GFC_ERROR_ARGUMENT;

// Makes a C callback of a std::function, which is its `user`.
template <class Result, class... Arguments>
Result call(void* function, Arguments... arguments) {
  return (*static_cast<std::function<Result(Arguments...)>*>(function))(arguments...);
}

class Api : public testing::Test {
 protected:
  static constexpr int kWidth = 10;
  static constexpr int kHeight = 6;

  ~Api() override {
    gfc_description_destroy(description_);
    gfc_encoder_destroy(encoder_);
    gfc_decoder_destroy(decoder_);
  }

  void SetUp() override {
    set(GFC_WIDTH, kWidth);
    set(GFC_HEIGHT, kHeight);
    for (size_t i = 0; i < pixels_.size(); ++i) pixels_[i] = static_cast<uint8_t>(i * i % 200);
  }

  void set(gfc_property property, int64_t value) {
    ASSERT_EQ(gfc_description_set(description_, property, value), GFC_OK);
  }

  int set_pixels(gfc_view* view) const {
    for (int c = 0; c < 3; ++c) {
      if (gfc_view_set_channel(view, c, &pixels_[c], 1, 3, ptrdiff_t{3} * kWidth) != GFC_OK) return 1;
    }
    return 0;
  }

  gfc_result run_encoder() {
    file_.clear();
    return gfc_encoder_encode(encoder_, description_, call, &pull_, call, &write_);
  }

  gfc_result run_decoder() {
    gfc_decoder_open_memory(decoder_, file_.data(), file_.size());
    const gfc_result result = gfc_decoder_next_unit(decoder_);
    return result != GFC_OK ? result : gfc_decoder_decode(decoder_, call, &push_);
  }

  gfc_description* description_ = gfc_description_create();
  gfc_encoder* encoder_ = gfc_encoder_create();
  gfc_decoder* decoder_ = gfc_decoder_create();
  File pixels_ = File(size_t{3} * kWidth * kHeight);
  File file_;
  std::function<int(uint32_t, gfc_view*)> pull_ = [this](uint32_t, gfc_view* view) { return set_pixels(view); };
  std::function<int(uint32_t, const gfc_view*)> push_ = [](uint32_t, const gfc_view*) { return 0; };
  std::function<int(const void*, size_t)> write_ = [this](const void* data, size_t size) {
    append_to(file_)({static_cast<const uint8_t*>(data), size});
    return 0;
  };
};

TEST_F(Api, NullHandlesAreWrongCalls) {
  gfc_description_destroy(nullptr);
  gfc_encoder_destroy(nullptr);
  gfc_decoder_destroy(nullptr);
  gfc_encoder_set_progress(nullptr, nullptr, nullptr);
  gfc_decoder_set_progress(nullptr, nullptr, nullptr);
  for (const gfc_result result :
       {gfc_description_set(nullptr, GFC_WIDTH, 1), gfc_description_set_present(nullptr, 0, 1),
        gfc_description_set_metadata(nullptr, "note", "a", 1), gfc_description_set_timing(nullptr, 1, 1, nullptr, 0, 0),
        gfc_view_set_channel(nullptr, 0, "a", 1, 1, 1), gfc_view_get_channel(nullptr, 0, pixels_.data(), 1, 1, 1),
        gfc_encoder_set(nullptr, GFC_ENCODER_QP, 1),
        gfc_encoder_encode(nullptr, description_, call, &pull_, call, &write_),
        gfc_encoder_encode(encoder_, nullptr, call, &pull_, call, &write_),
        gfc_encoder_encode(encoder_, description_, nullptr, nullptr, call, &write_),
        gfc_encoder_encode(encoder_, description_, call, &pull_, nullptr, nullptr),
        gfc_decoder_set(nullptr, GFC_DECODER_THREADS, 1), gfc_decoder_open(decoder_, nullptr, nullptr),
        gfc_decoder_open_memory(decoder_, nullptr, 1), gfc_decoder_next_unit(nullptr),
        gfc_decoder_decode(nullptr, nullptr, nullptr), gfc_decoder_decode_view(nullptr, 0, nullptr, nullptr),
        gfc_decoder_view_cost(nullptr, 0, nullptr, nullptr)}) {
    EXPECT_EQ(result, kWrong);
  }
  EXPECT_EQ(gfc_description_get(nullptr, GFC_WIDTH), -1);
  EXPECT_EQ(gfc_description_metadata(nullptr, "note", nullptr), nullptr);
  EXPECT_EQ(gfc_decoder_description(nullptr), nullptr);
  EXPECT_TRUE(std::isnan(gfc_encoder_outcome(nullptr, GFC_OUTCOME_QP)));
  EXPECT_EQ(gfc_has_signature(nullptr, 4), 0);
}

TEST_F(Api, DescriptionRefusesIllegalValues) {
  for (const auto& [property, value] : {std::pair(GFC_WIDTH, 0),
                                        {GFC_WIDTH, (1 << 24) + 1},
                                        {GFC_COLOUR_MODEL, 3},
                                        {GFC_MAX_VALUE, 65536},
                                        {GFC_ROWS, 257},
                                        {GFC_SLABS, 0},
                                        {gfc_property(31), 0}}) {
    EXPECT_EQ(gfc_description_set(description_, property, value), kWrong) << property;
  }
  EXPECT_EQ(gfc_description_get(description_, GFC_WIDTH), kWidth);
  EXPECT_EQ(gfc_description_set_present(description_, 1, 1), kWrong);
  for (const char* tag : {"", "abc", "abcde", "HEAD", "colr", "time", "ab\nc"}) {
    EXPECT_EQ(gfc_description_set_metadata(description_, tag, "a", 1), kWrong) << tag;
  }
  const int64_t timestamps[2] = {};
  EXPECT_EQ(gfc_description_set_timing(description_, 1, 1, timestamps, 2, 0), kWrong);
  EXPECT_EQ(gfc_description_set_timing(description_, 1, 0, timestamps, 1, 0), kWrong);
  EXPECT_EQ(gfc_description_set_timing(description_, 1, 1, timestamps, 1, -1), kWrong);
}

TEST_F(Api, OptionsRefuseIllegalValues) {
  for (const auto& [option, value] : Options{{GFC_ENCODER_QP, -0.1},
                                             {GFC_ENCODER_QP, 63.1},
                                             {GFC_ENCODER_QP, NAN},
                                             {GFC_ENCODER_PSNR, INFINITY},
                                             {GFC_ENCODER_BPP, 0},
                                             {GFC_ENCODER_EFFORT, 10},
                                             {GFC_ENCODER_EFFORT, 2.5},
                                             {GFC_ENCODER_THREADS, -1},
                                             {GFC_ENCODER_TOOLSET, 5},
                                             {GFC_ENCODER_ACCESS_BOUND, NAN},
                                             {GFC_ENCODER_MOS, 1.5},
                                             {gfc_encoder_option(1000), 0}}) {
    EXPECT_EQ(gfc_encoder_set(encoder_, option, value), kWrong) << option << " " << value;
  }
  EXPECT_STRNE(gfc_encoder_error(encoder_), "");
  EXPECT_EQ(gfc_decoder_set(decoder_, GFC_DECODER_MAX_PIXELS, 0), kWrong);
  EXPECT_EQ(gfc_decoder_set(decoder_, GFC_DECODER_SALVAGE, 2), kWrong);
  EXPECT_EQ(gfc_decoder_set(decoder_, gfc_decoder_option(1000), 1), kWrong);
  gfc_encoder_set(encoder_, GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE);
  ASSERT_EQ(run_encoder(), GFC_OK);
  EXPECT_EQ(gfc_encoder_outcome(encoder_, GFC_OUTCOME_QP), GFC_DEFAULT_QP);
}

TEST_F(Api, EncoderRefusesADescriptionThatContradictsItself) {
  EXPECT_EQ(gfc_encoder_encode(encoder_, gfcpp::Description().handle(), call, &pull_, call, &write_), kWrong);
  set(GFC_CHROMA_SHIFT_X, 1);
  EXPECT_EQ(run_encoder(), kWrong);
  set(GFC_CHROMA_SHIFT_X, 0);
  gfc_description_set_present(description_, 0, 0);
  EXPECT_EQ(run_encoder(), kWrong);
  set(GFC_ROWS, 2);
  EXPECT_EQ(gfc_description_view_count(description_), 2U);
  EXPECT_EQ(run_encoder(), GFC_OK);
}

TEST_F(Api, TimingForAnotherGridIsNeitherGivenOutNorEncoded) {
  const int64_t timestamp = 3;
  ASSERT_EQ(gfc_description_set_timing(description_, 1, 1, &timestamp, 1, 0), GFC_OK);
  set(GFC_ROWS, 2);
  EXPECT_EQ(gfc_description_timing(description_, nullptr, nullptr, nullptr), nullptr);
  EXPECT_EQ(run_encoder(), kWrong);
}

TEST_F(Api, DecoderRefusesCallsOutOfOrder) {
  EXPECT_EQ(gfc_decoder_next_unit(decoder_), kWrong);
  ASSERT_EQ(run_encoder(), GFC_OK);
  gfc_decoder_open_memory(decoder_, file_.data(), file_.size());
  EXPECT_EQ(gfc_decoder_decode(decoder_, nullptr, nullptr), kWrong);
  ASSERT_EQ(gfc_decoder_next_unit(decoder_), GFC_OK);
  EXPECT_EQ(gfc_decoder_decode_view(decoder_, 1, nullptr, nullptr), kWrong);
  EXPECT_EQ(gfc_decoder_view_cost(decoder_, UINT32_MAX, nullptr, nullptr), kWrong);
  EXPECT_EQ(gfc_decoder_decode(decoder_, nullptr, nullptr), GFC_OK);
  EXPECT_EQ(gfc_decoder_next_unit(decoder_), GFC_END);
  EXPECT_EQ(gfc_decoder_description(decoder_), nullptr);
  EXPECT_EQ(gfc_decoder_unit_size(decoder_), 0U);
}

TEST_F(Api, ViewRefusesWrongChannelsAndSampleSizes) {
  set(GFC_MAX_VALUE, 256);
  pull_ = [&](uint32_t, gfc_view* view) {
    const uint16_t sample = 256;
    EXPECT_EQ(gfc_view_set_channel(view, -1, &sample, 2, 0, 0), kWrong);
    EXPECT_EQ(gfc_view_set_channel(view, 3, &sample, 2, 0, 0), kWrong);
    EXPECT_EQ(gfc_view_set_channel(view, 0, nullptr, 2, 0, 0), kWrong);
    EXPECT_EQ(gfc_view_set_channel(view, 0, &sample, 1, 0, 0), kWrong);
    EXPECT_EQ(gfc_view_set_channel(view, 0, &sample, 4, 0, 0), kWrong);
    EXPECT_EQ(gfc_view_set_channel(view, 0, &sample, 2, 0, 0), GFC_OK);
    return 0;
  };
  EXPECT_EQ(run_encoder(), kWrong) << "two channels are unset";
}

TEST_F(Api, ASampleAboveTheMaximumIsAnErrorUntilItIsReplaced) {
  set(GFC_MAX_VALUE, 200);
  const uint8_t too_large = 201;
  for (const bool replaces : {false, true}) {
    pull_ = [&](uint32_t, gfc_view* view) {
      set_pixels(view);
      EXPECT_EQ(gfc_view_set_channel(view, 1, &too_large, 1, 0, 0), kWrong);
      return replaces ? set_pixels(view) : 0;
    };
    EXPECT_EQ(run_encoder(), replaces ? GFC_OK : kWrong);
  }
}

TEST_F(Api, StridesServeFlippedAndUnalignedMemory) {
  ASSERT_EQ(run_encoder(), GFC_OK);
  const File from_interleaved = file_;
  // Turned half a circle, with 16-bit samples at odd addresses.
  constexpr ptrdiff_t kPixel = -3;
  constexpr ptrdiff_t kRow = kPixel * kWidth - 1;
  File odd(-kRow * kHeight, 0xee);
  uint8_t* const top_left = &odd[odd.size() - 2];
  pull_ = [&](uint32_t, gfc_view* view) {
    set_pixels(view);
    EXPECT_EQ(gfc_view_get_channel(view, 1, top_left, 2, kPixel, kRow), GFC_OK);
    return gfc_view_set_channel(view, 1, top_left, 2, kPixel, kRow);
  };
  ASSERT_EQ(run_encoder(), GFC_OK);
  EXPECT_EQ(file_, from_interleaved);

  push_ = [&](uint32_t, const gfc_view* view) { return gfc_view_get_channel(view, 2, top_left, 2, kPixel, kRow); };
  ASSERT_EQ(run_decoder(), GFC_OK);
  const std::vector<uint16_t> blue = decode(file_)[0][2];
  for (int i = 0; i < kWidth * kHeight; ++i) {
    const uint8_t* bytes = top_left + i / kWidth * kRow + i % kWidth * kPixel;
    ASSERT_EQ(std::bit_cast<uint16_t>(std::array{bytes[0], bytes[1]}), blue[i]);
    ASSERT_EQ(bytes[-1], 0xee);
  }
}

TEST_F(Api, RowsCanBeTakenOneAtATime) {
  ASSERT_EQ(run_encoder(), GFC_OK);
  std::vector<uint16_t> green(size_t{kWidth} * kHeight);
  push_ = [&](uint32_t, const gfc_view* view) {
    for (int y = 0; y < kHeight; ++y) EXPECT_EQ(gfc_view_get_row(view, 1, y, &green[y * kWidth], 2, 2), GFC_OK);
    for (const int y : {-1, int{kHeight}}) EXPECT_EQ(gfc_view_get_row(view, 1, y, green.data(), 2, 2), kWrong);
    return 0;
  };
  ASSERT_EQ(run_decoder(), GFC_OK);
  EXPECT_EQ(green, decode(file_)[0][1]);
}

TEST_F(Api, AFailingPullIsNotCalledAgainAndNothingIsWritten) {
  set(GFC_ROWS, 3);
  set(GFC_COLUMNS, 3);
  gfc_encoder_set(encoder_, GFC_ENCODER_THREADS, 3);
  int calls = 0;
  int failing = 0;
  pull_ = [&](uint32_t, gfc_view* view) { return ++calls == failing ? 1 : set_pixels(view); };
  ASSERT_EQ(run_encoder(), GFC_OK);
  for (failing = calls; failing > 0; --failing) {
    calls = 0;
    EXPECT_EQ(run_encoder(), GFC_ERROR_CALLBACK);
    EXPECT_EQ(calls, failing);
    EXPECT_TRUE(file_.empty());
    EXPECT_TRUE(std::isnan(gfc_encoder_outcome(encoder_, GFC_OUTCOME_BYTES)));
  }
}

TEST_F(Api, FailingWritesPushesAndReadsStopTheWork) {
  set(GFC_COLUMNS, 4);
  ASSERT_EQ(run_encoder(), GFC_OK);
  int pushes = 0;
  push_ = [&](uint32_t, const gfc_view*) { return ++pushes == 2 ? 1 : 0; };
  EXPECT_EQ(run_decoder(), GFC_ERROR_CALLBACK);
  EXPECT_EQ(pushes, 2);
  EXPECT_EQ(gfc_decoder_decode(decoder_, nullptr, nullptr), GFC_OK) << "the handle stays usable";

  for (int64_t count : {-1, 1000}) {
    const gfc_read read = [](void* user, uint64_t, void*, size_t) { return *static_cast<int64_t*>(user); };
    gfc_decoder_open(decoder_, read, &count);
    EXPECT_EQ(gfc_decoder_next_unit(decoder_), GFC_ERROR_CALLBACK);
  }
  write_ = [](const void*, size_t) { return 1; };
  EXPECT_EQ(run_encoder(), GFC_ERROR_CALLBACK);
}

TEST_F(Api, NoExceptionCrossesIt) {
  struct Foreign {};
  set(GFC_COLUMNS, 3);
  ASSERT_EQ(run_encoder(), GFC_OK);
  push_ = [](uint32_t, const gfc_view*) -> int { throw Foreign(); };
  EXPECT_EQ(run_decoder(), GFC_ERROR_CALLBACK);
  pull_ = [](uint32_t, gfc_view*) -> int { throw std::bad_alloc(); };
  EXPECT_EQ(run_encoder(), GFC_ERROR_MEMORY);
}

TEST_F(Api, ProgressRisesToOneOnTheCallingThread) {
  std::vector<double> heard;
  std::function<int(double)> listen = [&, caller = std::this_thread::get_id()](double fraction) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    heard.push_back(fraction);
    return 0;
  };
  const auto expect_rise = [&](gfc_result result) {
    ASSERT_EQ(result, GFC_OK);
    ASSERT_FALSE(heard.empty());
    EXPECT_TRUE(std::ranges::is_sorted(heard));
    EXPECT_GE(heard.front(), 0);
    EXPECT_EQ(heard.back(), 1);
    heard.clear();
  };
  gfc_encoder_set(encoder_, GFC_ENCODER_THREADS, 4);
  gfc_decoder_set(decoder_, GFC_DECODER_THREADS, 4);
  gfc_encoder_set_progress(encoder_, call, &listen);
  gfc_decoder_set_progress(decoder_, call, &listen);
  for (const int columns : {1, 6}) {
    set(GFC_COLUMNS, columns);
    for (const gfc_encoder_option target : {GFC_ENCODER_QP, GFC_ENCODER_PSNR}) {
      gfc_encoder_set(encoder_, target, 35);
      expect_rise(run_encoder());
      expect_rise(run_decoder());
    }
  }
}

TEST_F(Api, ProgressCancels) {
  std::vector<double> heard;
  std::function<int(double)> cancel = [&](double fraction) {
    heard.push_back(fraction);
    return 1;
  };
  gfc_encoder_set(encoder_, GFC_ENCODER_THREADS, 4);
  gfc_encoder_set_progress(encoder_, call, &cancel);
  EXPECT_EQ(run_encoder(), GFC_ERROR_CALLBACK);
  ASSERT_EQ(heard.size(), 1U);
  EXPECT_LT(heard[0], 1) << "a picture can be cancelled before it is done";
  set(GFC_COLUMNS, 6);
  EXPECT_EQ(run_encoder(), GFC_ERROR_CALLBACK);
  EXPECT_EQ(heard.size(), 2U);
  EXPECT_TRUE(file_.empty());

  gfc_encoder_set_progress(encoder_, nullptr, nullptr);
  ASSERT_EQ(run_encoder(), GFC_OK);
  gfc_decoder_set_progress(decoder_, call, &cancel);
  EXPECT_EQ(run_decoder(), GFC_ERROR_CALLBACK);
  EXPECT_EQ(heard.size(), 3U);
}

}  // namespace
}  // namespace gfc_test
