// Every encoder and decoder fits the 128 kB of stack that musl gives a thread.
#include <gtest/gtest.h>
#include <pthread.h>

#include <algorithm>

#include "clips.h"
#include "occlusion.h"

// NOLINTNEXTLINE(readability-identifier-naming): every sanitizer's library has it.
extern "C" [[gnu::weak]] void __sanitizer_print_stack_trace();

namespace gfc_test {
namespace {

// The rest is for the caller and its callbacks.
constexpr size_t kMostStack = 112 << 10;

// Runs the work on a stack that is filled with a mark, and sees how much of that is gone.
size_t stack_of(std::function<void()> work) {
  constexpr uint8_t kMark = 0xA5;
  std::vector<uint8_t> stack(2 << 20, kMark);
  const uint8_t* top = nullptr;
  std::function<void()> measured = [&] {
    top = static_cast<const uint8_t*>(__builtin_frame_address(0));
    work();
  };
  const auto start = [](void* call) -> void* {
    (*static_cast<std::function<void()>*>(call))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack.data(), stack.size());
  EXPECT_EQ(pthread_create(&thread, &attributes, start, &measured), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  return top - &*std::ranges::find_if(stack, [](uint8_t byte) { return byte != kMark; });
}

double letters(int /*channel*/, double x, double y) {
  return std::fmod(y, 12) < 7 && noise(0, std::fmod(x, 24), std::fmod(y, 12)) > 0.7 ? 0 : 1;
}

class Stack : public testing::Test {
 protected:
  static constexpr Format kRgb{80, 72, GFC_RGB};

  void SetUp() override {
    if (__sanitizer_print_stack_trace != nullptr) GTEST_SKIP() << "sanitizers have stacks and frames of their own";
  }

  // On one thread, all work lies on the one stack.
  static void expect_fit(const char* name, Options options, const std::function<File(const Options&)>& encode_with) {
    options.emplace_back(GFC_ENCODER_THREADS, 1);
    File file;
    const size_t encoding = stack_of([&] { file = encode_with(options); });
    const size_t decoding = stack_of([&] {
      gfcpp::Decoder decoder;
      decoder.set(GFC_DECODER_THREADS, 1);
      decoder.open(file);
      decode_clip(decoder);
    });
    RecordProperty(name, std::to_string(encoding) + " " + std::to_string(decoding));
    EXPECT_LE(encoding, kMostStack) << name;
    EXPECT_LE(decoding, kMostStack) << name;
  }

  static void expect_fit(const char* name, const Options& options, const Content& content) {
    expect_fit(name, options, [&](const Options& all) { return encode(content, all); });
  }
};

TEST_F(Stack, Pictures) {
  expect_fit("default", {}, picture(kRgb));
  expect_fit("slowest", {{GFC_ENCODER_EFFORT, 9}, {GFC_ENCODER_TUNE, GFC_TUNE_PERCEPTUAL}}, picture(kRgb));
  expect_fit("quickest", {{GFC_ENCODER_EFFORT, 1}}, picture(kRgb));
  expect_fit("format_1", {{GFC_ENCODER_PROFILE, GFC_PROFILE_CORE}, {GFC_ENCODER_EFFORT, 9}}, picture(kRgb));
  expect_fit("fast_decode", {{GFC_ENCODER_FAST_DECODE, 1}}, picture(kRgb));
  expect_fit("alpha", {{GFC_ENCODER_PSNR, 40}}, picture({70, 66, GFC_RGB, 255, true}));
  expect_fit("screen", {{GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}}, picture({160, 96, GFC_RGB}, letters));
}

TEST_F(Stack, LightFieldsInEveryMode) {
  const Content field = occluding_field(kRgb, {3, 3});
  for (int mode = 1; gfc_mode_name(static_cast<gfc_mode>(mode)) != nullptr; ++mode)
    expect_fit(gfc_mode_name(static_cast<gfc_mode>(mode)), {{GFC_ENCODER_MODE, mode}}, field);
  expect_fit("format_1", {{GFC_ENCODER_PROFILE, GFC_PROFILE_CORE}, {GFC_ENCODER_EFFORT, 7}}, field);
  expect_fit("regions", {{GFC_ENCODER_REGIONS, 1}}, field);
}

TEST_F(Stack, VideoAndDepth) {
  expect_fit("video", {}, [](const Options& all) { return encode_clip(clip(kRgb, {1, 2}, 4), all); });
  const Content maps = depth_maps({80, 72, GFC_GREY, 9999}, {1, 2}, 0.2);
  expect_fit("depth", {{GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE}, {GFC_ENCODER_QP, 30}},
             [&](const Options& all) { return encode_as(as_depth(maps), maps, all); });
  expect_fit("attached", {{GFC_ENCODER_ATTACHED_QP, 30}}, [&](const Options& all) {
    return encode_with_depth(light_field(kRgb, {1, 2}), maps, all);
  });
}

}  // namespace
}  // namespace gfc_test
