// What a host program controls: its threads, cancelling, the limit on work, and probing.
#include <gtest/gtest.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "base/error.h"
#include "base/thread_pool.h"
#include "content.h"

namespace gfc_test {
namespace {

constexpr int kThreads = 3;

// `calls` counts how often the library turned to the host.
void on_new_threads(void* calls, gfc_task task, void* context, uint32_t count) {
  ++*static_cast<int*>(calls);
  EXPECT_EQ(count, kThreads);
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (uint32_t i = 0; i < count; ++i) threads.emplace_back(task, context, i);
}

void backwards_in_turn(void* calls, gfc_task task, void* context, uint32_t count) {
  ++*static_cast<int*>(calls);
  while (count > 0) task(context, --count);
}

ptrdiff_t threads_in_process() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/task"), std::filesystem::directory_iterator());
}

class Host : public testing::Test {
 protected:
  Host() {
    encoder_.set(GFC_ENCODER_THREADS, kThreads);
    decoder_.set(GFC_DECODER_THREADS, kThreads);
  }

  File encode_here() {
    File file;
    encoder_.encode(content_.description(), pull_from(content_), append_to(file));
    return file;
  }

  const Content content_ = light_field({24, 16, GFC_RGB}, {2, 3});
  const File file_ = encode(content_);
  gfcpp::Encoder encoder_;
  gfcpp::Decoder decoder_ = open(file_);
};

TEST_F(Host, ItsThreadsGiveTheSameBytesAndSamples) {
  for (const gfc_parallel_for parallel_for : {on_new_threads, backwards_in_turn}) {
    int calls = 0;
    encoder_.set_parallel_for(parallel_for, &calls);
    decoder_.set_parallel_for(parallel_for, &calls);
    EXPECT_EQ(encode_here(), file_);
    EXPECT_EQ(decode(decoder_), decode(file_));
    EXPECT_EQ(calls, 2);
  }
}

TEST_F(Host, LibraryThenStartsNoThread) {
  int calls = 0;
  decoder_.set_parallel_for(backwards_in_turn, &calls);
  const ptrdiff_t before = threads_in_process();
  decoder_.decode([&](uint32_t, gfcpp::PushedView) { EXPECT_LE(threads_in_process(), before); });
}

TEST_F(Host, FailuresComeBackFromItsThreads) {
  int calls = 0;
  decoder_.set_parallel_for(on_new_threads, &calls);
  EXPECT_THROW(decoder_.decode([](uint32_t, gfcpp::PushedView) { throw std::range_error("full"); }), std::range_error);
  decoder_.set_parallel_for([](void*, gfc_task, void*, uint32_t) {}, nullptr);
  EXPECT_TRUE(failure_of([&] { decoder_.decode(); }).mentions("ran no task"));
}

TEST_F(Host, CancellingFromAnotherThreadStopsJustTheRunningCall) {
  File written;
  const auto pull = [&](uint32_t position, gfcpp::PulledView view) {
    std::thread([&] { encoder_.cancel(); }).join();
    pull_from(content_)(position, view);
  };
  EXPECT_EQ(failure_of([&] { encoder_.encode(content_.description(), pull, append_to(written)); }).code,
            GFC_ERROR_CANCELLED);
  EXPECT_TRUE(written.empty());
  EXPECT_EQ(encode_here(), file_);

  int pushed = 0;
  const auto push = [&](uint32_t, gfcpp::PushedView) {
    std::thread([&] { decoder_.cancel(); }).join();
    ++pushed;
  };
  decoder_.set(GFC_DECODER_SALVAGE, 1);
  EXPECT_EQ(failure_of([&] { decoder_.decode(push); }).code, GFC_ERROR_CANCELLED);
  EXPECT_EQ(pushed, 1);
  EXPECT_EQ(decode(decoder_), decode(file_));
}

TEST_F(Host, CancellingBetweenCallsStopsTheNext) {
  encoder_.cancel();
  EXPECT_EQ(failure_of([&] { encode_here(); }).code, GFC_ERROR_CANCELLED);
  EXPECT_EQ(encode_here(), file_);
}

TEST(CancelledLoop, RunsAPrefixOfItsIndices) {
  for (const int threads : {1, kThreads}) {
    std::atomic<bool> cancelled = false;
    gfc::ThreadPool pool(threads, &cancelled);
    std::vector<int> visits(1000);
    const auto body = [&](int i) {
      if (i >= 10) cancelled = true;
      ++visits[i];
    };
    EXPECT_THROW(pool.parallel_for(1000, body), gfc::Error);
    EXPECT_TRUE(std::is_sorted(visits.rbegin(), visits.rend()));
    EXPECT_EQ(visits[10], 1);
    EXPECT_EQ(visits[10 + threads], 0);
  }
}

TEST_F(Host, LimitOnAllPixelsCountsTheViewsThatACallNeeds) {
  decoder_.set(GFC_DECODER_MAX_TOTAL_PIXELS, 6 * 24 * 16);
  EXPECT_EQ(decode(decoder_).size(), 6U);
  decoder_.set(GFC_DECODER_MAX_TOTAL_PIXELS, 2 * 24 * 16 - 1);
  EXPECT_TRUE(failure_of([&] { decoder_.decode(); }).mentions("2304 pixels in all, above the limit of 767"));
  for (uint32_t position = 0; position < 6; ++position) {
    EXPECT_EQ(failure_of([&] { decoder_.decode_view(position); }).code,
              decoder_.view_cost(position).views == 1 ? GFC_OK : GFC_ERROR_LIMIT);
  }
}

TEST_F(Host, LimitsOnMemoryAndWorkAreExactAndCountTheViewsThatACallNeeds) {
  for (const auto& [option, fact] :
       {std::pair(GFC_DECODER_MAX_MEMORY, GFC_CODING_MEMORY), {GFC_DECODER_MAX_WORK, GFC_CODING_WORK}}) {
    const int64_t needed = decoder_.coding(fact).value();
    decoder_.set(option, needed - 1);
    EXPECT_EQ(failure_of([&] { decoder_.decode(); }).code, GFC_ERROR_LIMIT);
    for (uint32_t position = 0; position < 6; ++position) {
      if (decoder_.view_cost(position).views == 1) decoder_.decode_view(position);
    }
    decoder_.set(option, needed);
    EXPECT_EQ(decode(decoder_).size(), 6U);
  }
}

TEST_F(Host, ProbeNeedsTheHeadAndNoMore) {
  gfcpp::Description description;
  size_t size = 1;
  while (!description.probe(gfcpp::Bytes(file_).first(size))) ASSERT_LT(++size, file_.size());
  EXPECT_EQ(size, statistics_of(file_).at("bytes/head and index"));
  EXPECT_EQ(description.probe(file_), file_.size());
  EXPECT_EQ(description.get(GFC_WIDTH), 24);
  EXPECT_EQ(description.get(GFC_COLUMNS), 3);
  EXPECT_EQ(gfc_probe("GIF89a", 6, nullptr, nullptr), GFC_ERROR_NOT_GFC);
  EXPECT_EQ(gfc_probe(nullptr, 6, nullptr, nullptr), GFC_ERROR_ARGUMENT);
}

}  // namespace
}  // namespace gfc_test
