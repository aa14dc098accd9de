// The limits that count working memory too.
#include <gtest/gtest.h>

#include <algorithm>

#include "clips.h"

namespace gfc_test {
namespace {

// Notes how many threads the library asks for.
void run_in_turn(void* threads, gfc_task task, void* context, uint32_t count) {
  *static_cast<uint32_t*>(threads) = count;
  for (uint32_t i = 0; i < count; ++i) task(context, i);
}

// The limit at which `threads_at` first stops refusing gives one thread, and larger ones give more, up to the 8 asked
// for.
void expect_fewer_threads_before_refusal(const std::function<uint32_t(int64_t)>& threads_at) {
  std::vector<uint32_t> counts;
  for (int64_t limit = 1 << 20; limit < int64_t{1} << 31; limit += limit / 8) {
    const Failure failure = failure_of([&] { counts.push_back(threads_at(limit)); });
    EXPECT_TRUE(failure.code == GFC_OK || (failure.code == GFC_ERROR_LIMIT && counts.empty()));
    if (!counts.empty() && counts.back() == 8) break;
  }
  EXPECT_EQ(failure_of([&] { threads_at(1 << 20); }).code, GFC_ERROR_LIMIT);
  ASSERT_FALSE(counts.empty());
  EXPECT_EQ(counts.front(), 1);
  EXPECT_EQ(counts.back(), 8);
  EXPECT_TRUE(std::ranges::is_sorted(counts));
  EXPECT_EQ(threads_at(0), 8);
}

const Options kExact = {{GFC_ENCODER_MAX_ERROR, 0}, {GFC_ENCODER_EFFORT, 1}, {GFC_ENCODER_THREADS, 8}};

TEST(TotalMemory, TheDecoderGivesUpThreadsFirst) {
  const Content field = light_field({16, 16}, {3, 3});
  const File file = encode(field, kExact);
  gfcpp::Decoder decoder = open(file);
  decoder.set(GFC_DECODER_THREADS, 8);
  expect_fewer_threads_before_refusal([&](int64_t limit) {
    uint32_t threads = 1;
    decoder.set_parallel_for(run_in_turn, &threads);
    decoder.set(GFC_DECODER_MAX_TOTAL_MEMORY, limit);
    EXPECT_EQ(decode(decoder), field.views);
    return threads;
  });
  EXPECT_EQ(decoder.exceeded_limit().value().option, GFC_DECODER_MAX_TOTAL_MEMORY);
}

TEST(TotalMemory, TheEncoderGivesUpThreadsFirstAndWritesTheSame) {
  const Clip frames = clip({16, 16}, {1, 2}, 3);
  const File file = encode_clip(frames, kExact);
  expect_fewer_threads_before_refusal([&](int64_t limit) {
    uint32_t threads = 1;
    gfcpp::Encoder encoder = encoder_with(kExact);
    encoder.set_parallel_for(run_in_turn, &threads);
    encoder.set(GFC_ENCODER_MAX_TOTAL_MEMORY, static_cast<double>(limit));
    EXPECT_EQ(encode_clip(frames, encoder), file);
    return threads;
  });
}

}  // namespace
}  // namespace gfc_test
