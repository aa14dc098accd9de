// What can befall a file of any mode: a cut, a flipped bit, and memory that runs out.
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>

#include "content.h"
#include "gfc/render.hpp"
#include "objects.h"

#if defined(__SANITIZE_THREAD__)
#define GFC_THREAD_SANITIZER
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define GFC_THREAD_SANITIZER
#endif
#endif

namespace gfc_test {
namespace {

struct Kind {
  const char* name;
  gfc_mode mode;
  gfc_depth_kind depth = GFC_DEPTH_NONE;
  bool has_metadata = false;
  int side = 2;  // Of the grid.
};

constexpr Kind kKinds[] = {{"Picture", GFC_MODE_PREDICTIVE, GFC_DEPTH_NONE, false, 1},
                           {"Predictive", GFC_MODE_PREDICTIVE},
                           {"Exact", GFC_MODE_EXACT},
                           {"Masked", GFC_MODE_PREDICTIVE, GFC_DEPTH_ONLY},
                           {"SuperRay", GFC_MODE_SUPERRAY},
                           {"SuperRayJoint", GFC_MODE_SUPERRAY_JOINT},
                           {"Vq", GFC_MODE_VQ},
                           {"AttachedDepth", GFC_MODE_PREDICTIVE, GFC_DEPTH_ATTACHED},
                           {"Metadata", GFC_MODE_EXACT, GFC_DEPTH_NONE, true, 1}};

void PrintTo(const Kind& kind, std::ostream* out) { *out << kind.name; }

class EachMode : public testing::TestWithParam<Kind> {
 protected:
  EachMode() {
    description_.set(GFC_DEPTH, kind_.depth);
    description_.set(GFC_ATTACHED_MAX_VALUE, depth_.format.max_value);
    if (kind_.has_metadata) {
      const int64_t timestamp = 5;
      description_.set_metadata("long", File(100, 'a'));
      description_.set_metadata("tiny", File{1, 2});
      description_.set_timing({1, 25, {&timestamp, 1}, 1});
      description_.set(GFC_PRIMARIES, 9);
    }
    encoder_.set(GFC_ENCODER_MODE, kind_.mode);
    encoder_.set(GFC_ENCODER_EFFORT, 1);
    if (kind_.mode != GFC_MODE_EXACT && kind_.mode != GFC_MODE_VQ) encoder_.set(GFC_ENCODER_QP, 30);
    file_ = encode_again();
  }

  File encode_again() {
    const auto pull = [this](uint32_t position, gfcpp::PulledView view) {
      pull_from(content_)(position, view);
      if (kind_.depth == GFC_DEPTH_ATTACHED) view.set_channel(3, depth_.views.at(position)[0].data(), 1, kWidth);
    };
    File file;
    encoder_.encode(description_, pull, append_to(file));
    return file;
  }

  // Expects an error, and that salvage gives no view that differs.
  gfc_result refusal_of(const File& damaged, const Views& whole) {
    const auto read = [&](int salvage) {
      Views views;
      const Failure failure = failure_of([&] {
        decoder_.set(GFC_DECODER_THREADS, 1);
        decoder_.set(GFC_DECODER_SALVAGE, salvage);
        decoder_.open(damaged);
        decoder_.next_unit();
        decoder_.decode(store_in(views, decoder_));
      });
      EXPECT_LT(views.size(), whole.size());
      for (const auto& [position, view] : views) EXPECT_EQ(view, whole.at(position));
      return failure.code;
    };
    if (++refusals_ % 8 == 0) read(1);
    return read(0);
  }

  static constexpr int kWidth = 10;
  const Kind& kind_ = GetParam();
  const Content depth_ = depth_maps({kWidth, 8}, {kind_.side, kind_.side}, 0.2);
  const Content content_ = kind_.depth == GFC_DEPTH_ONLY
                               ? depth_
                               : object_field({kWidth, 8, GFC_RGB}, {kind_.side, kind_.side}, {0, 0, 255});
  gfcpp::Description description_ = content_.description();
  gfcpp::Encoder encoder_;
  gfcpp::Decoder decoder_;
  File file_;
  int refusals_ = 0;
};

INSTANTIATE_TEST_SUITE_P(Damage, EachMode, testing::ValuesIn(kKinds), testing::PrintToStringParamName());

TEST_P(EachMode, ReportsEveryTruncation) {
  EXPECT_EQ(open(file_).coding(GFC_CODING_MODE), kind_.mode);
  const Views whole = decode(file_);
  EXPECT_EQ(refusal_of({}, whole), GFC_ERROR_NOT_GFC);
  for (auto end = file_.begin() + 1; end != file_.end(); ++end)
    ASSERT_EQ(refusal_of({file_.begin(), end}, whole), GFC_ERROR_TRUNCATED) << end - file_.begin() << " bytes";
}

TEST_P(EachMode, ReportsEveryFlippedBit) {
  const Views whole = decode(file_);
  for (size_t bit = 0; bit < 8 * file_.size(); ++bit) {
    File damaged = file_;
    damaged[bit / 8] ^= 1 << (bit % 8);
    const gfc_result code = refusal_of(damaged, whole);
    ASSERT_TRUE(code >= GFC_ERROR_NOT_GFC && code <= GFC_ERROR_LIMIT) << "bit " << bit << ": " << gfc_result_name(code);
  }
}

// That sanitizer's operator new cannot be replaced.
#ifndef GFC_THREAD_SANITIZER

// The allocation that finds this at 0 fails.
std::atomic<int64_t> allocations_left = -1;

void* allocate(size_t size) {
  const bool fails = allocations_left >= 0 && allocations_left.fetch_sub(1) == 0;
  return fails ? nullptr : std::malloc(std::max<size_t>(size, 1));
}

// Fails each of the call's first allocations in turn, and then ever fewer, until the call ends before the failure.
// The stride grows by one every `spacing` allocations.
template <class Call, class Result>
void expect_errors_or(const Result& expected, int spacing, const Call& call) {
  int errors = 0;
  for (int64_t failing = 0;; failing += 1 + failing / spacing) {
    std::optional<Result> result;
    gfc_result code = GFC_ERROR_MEMORY;
    allocations_left = failing;
    try {
      result = call();
    } catch (const gfcpp::Error& error) {
      code = error.code();
    } catch (const std::bad_alloc&) {
      // From the wrapper, or a callback.
    }
    const bool has_failed = allocations_left.exchange(-1) < 0;
    ASSERT_EQ(code, GFC_ERROR_MEMORY) << "allocation " << failing;
    ASSERT_TRUE(result ? *result == expected : has_failed) << "allocation " << failing;
    errors += result ? 0 : 1;
    if (!has_failed) break;
  }
  EXPECT_GT(errors, 10);
}

TEST_P(EachMode, DecodingSurvivesFailedAllocations) {
  const auto expected = std::pair(decode(file_), [&] {
    gfcpp::Decoder decoder = open(file_);
    return gfcpp::LightField(decoder).size();
  }());
  for (const int threads : {1, 3}) {
    decoder_.set(GFC_DECODER_THREADS, threads);
    expect_errors_or(expected, 30, [&] {
      decoder_.open(file_);
      decoder_.next_unit();
      Views views = decode(decoder_);
      return std::pair(std::move(views), gfcpp::LightField(decoder_).size());
    });
  }
}

TEST_P(EachMode, EncodingSurvivesFailedAllocations) {
  for (const int threads : {1, 3}) {
    encoder_.set(GFC_ENCODER_THREADS, threads);
    expect_errors_or(file_, 5, [&] { return encode_again(); });
  }
}

#endif

}  // namespace
}  // namespace gfc_test

#ifndef GFC_THREAD_SANITIZER

// All the forms, since the address sanitizer's own do not call each other.
void* operator new(size_t size) {
  if (void* block = gfc_test::allocate(size)) return block;
  throw std::bad_alloc();
}
void* operator new[](size_t size) { return operator new(size); }
void* operator new(size_t size, const std::nothrow_t&) noexcept { return gfc_test::allocate(size); }
void* operator new[](size_t size, const std::nothrow_t&) noexcept { return gfc_test::allocate(size); }
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
void operator delete[](void* block) noexcept { operator delete(block); }
void operator delete(void* block, size_t) noexcept { operator delete(block); }
void operator delete[](void* block, size_t) noexcept { operator delete(block); }

#endif
