#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <numeric>
#include <random>

#include "content.h"
#include "unit/view_loop.h"

namespace gfc {
namespace {

class Threads : public testing::TestWithParam<int> {
 protected:
  ThreadPool pool_{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(Counts, Threads, testing::Values(1, 2, 7));

TEST_P(Threads, NestedLoopsVisitEachIndexOnce) {
  std::vector<int> visits(600);
  pool_.parallel_for(0, [&](int) { ++visits[0]; });
  pool_.parallel_for(20, [&](int i) { pool_.parallel_for(30, [&](int j) { ++visits[30 * i + j]; }); });
  EXPECT_EQ(visits, std::vector(600, 1));
}

TEST_P(Threads, AllOfThemRunAtOnce) {
  std::latch all_started(GetParam());
  std::vector<std::thread::id> ids(GetParam());
  pool_.parallel_for(GetParam(), [&](int i) {
    ids[i] = std::this_thread::get_id();
    all_started.arrive_and_wait();
  });
  EXPECT_EQ(std::ranges::count(ids, std::this_thread::get_id()), 1);
}

TEST_P(Threads, LoopRethrowsTheLowestIndex) {
  try {
    pool_.parallel_for(50, [](int i) {
      if (i % 10 == 7) throw std::runtime_error(std::to_string(i));
    });
    FAIL();
  } catch (const std::runtime_error& error) {
    EXPECT_STREQ(error.what(), "7");
  }
}

constexpr int kViews = 100;

ViewPlan random_plan() {
  std::mt19937 random(1);
  ViewPlan plan(kViews);
  for (int i = 0; i < kViews; ++i) {
    for (int other = std::max(i - 12, 0); other < i; ++other) {
      if (random() % 8 == 0) plan[i].references.push_back(other);
    }
  }
  return plan;
}

std::vector<int> all_views() {
  std::vector<int> indices(kViews);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

ViewSteps idle_steps() {
  const auto idle = [](int) {};
  return {idle, idle, idle, [](int, const std::exception_ptr&) {}};
}

TEST_P(Threads, ViewsTakeTheirStepsInOrder) {
  enum Stage { kNew, kPrepared, kAnalysed, kWorked, kDelivered, kReleased };
  const ViewPlan plan = random_plan();
  for (const std::vector<int>& indices : {all_views(), needed_views(plan, kViews - 2), std::vector{0}}) {
    std::vector<std::atomic<Stage>> stages(kViews);
    std::vector<int> delivered;
    const auto advance = [&, caller = std::this_thread::get_id()](int index, Stage stage) {
      EXPECT_EQ(stages[index].exchange(stage), stage - 1);
      // A lone view's work reports progress, which only the calling thread may do.
      EXPECT_TRUE(std::this_thread::get_id() == caller ||
                  ((stage == kAnalysed || stage == kWorked) && indices.size() > 1));
    };
    ViewSteps steps;
    steps.prepare = [&](int index) { advance(index, kPrepared); };
    steps.analyse = [&](int index) { advance(index, kAnalysed); };
    steps.work = [&](int index) {
      for (const int other : plan[index].references)
        EXPECT_TRUE(stages[other] == kWorked || stages[other] == kDelivered);
      advance(index, kWorked);
    };
    steps.deliver = [&](int index, const std::exception_ptr& error) {
      EXPECT_FALSE(error);
      advance(index, kDelivered);
      delivered.push_back(index);
    };
    ReferenceStore store(kViews);
    const auto layer = store.layer<std::shared_ptr<void>>("views");
    for (const int index : indices) layer[index] = {nullptr, [&, index](void*) { advance(index, kReleased); }};
    run_views(plan, indices, steps, store, pool_);
    EXPECT_EQ(delivered, indices);
    for (const int index : indices) EXPECT_EQ(stages[index], kReleased);
  }
}

TEST_P(Threads, AnErrorReachesJustTheViewsThatNeedIt) {
  const ViewPlan plan = random_plan();
  const auto fail_at = [](int failing) {
    return [failing](int index) {
      if (index == failing) throw std::runtime_error("failed");
    };
  };
  ViewSteps steps = idle_steps();
  steps.prepare = fail_at(40);
  steps.analyse = fail_at(47);
  steps.work = fail_at(55);
  int delivered = 0;
  steps.deliver = [&](int index, const std::exception_ptr& error) {
    const std::vector<int> needed = needed_views(plan, index);
    EXPECT_EQ(error != nullptr, std::ranges::any_of(needed, [](int i) { return i == 40 || i == 47 || i == 55; }))
        << index;
    ++delivered;
  };
  ReferenceStore store(kViews);
  run_views(plan, all_views(), steps, store, pool_);
  EXPECT_EQ(delivered, kViews);
}

TEST_P(Threads, NothingIsPreparedAfterAFailureThatEndsTheRun) {
  ViewSteps steps = idle_steps();
  int last_prepared = 0;
  steps.prepare = [&](int index) {
    last_prepared = index;
    if (index == 30) throw std::runtime_error("failed");
  };
  steps.deliver = [](int, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
  };
  ReferenceStore store(kViews);
  EXPECT_THROW(run_views(random_plan(), all_views(), steps, store, pool_), std::runtime_error);
  EXPECT_EQ(last_prepared, 30);
}

TEST_P(Threads, ChangeNeitherBytesNorSamples) {
  using namespace gfc_test;
  // A picture of several parts; many views; views of several parts; views whose filters are fitted in several bands.
  for (const Content& content : {picture({2100, 8, GFC_YUV, 255, false, 1, 1}), light_field({24, 16, GFC_RGB}, {4, 5}),
                                 light_field({520, 8}, {1, 3}), light_field({12, 400}, {3, 1})}) {
    const File file = encode(content, {{GFC_ENCODER_THREADS, 1}});
    EXPECT_EQ(encode(content, {{GFC_ENCODER_THREADS, GetParam()}}), file);
    gfcpp::Decoder decoder = open(file);
    decoder.set(GFC_DECODER_THREADS, 1);
    const Views expected = decode(decoder);
    decoder.set(GFC_DECODER_THREADS, GetParam());
    EXPECT_EQ(decode(decoder), expected);
  }
}

}  // namespace
}  // namespace gfc
