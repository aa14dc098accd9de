#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "gfc/gfc.hpp"

namespace {

constexpr int kSide = 8;
using Samples = std::array<uint8_t, size_t{kSide} * kSide>;

struct CallbackFault {};

gfcpp::Description grey_square() {
  gfcpp::Description description;
  description.set(GFC_WIDTH, kSide);
  description.set(GFC_HEIGHT, kSide);
  description.set(GFC_COLOUR_MODEL, GFC_GREY);
  return description;
}

void pull_flat(uint32_t /*position*/, gfcpp::PulledView view) {
  Samples samples;
  samples.fill(90);
  view.set_channel(0, samples.data(), 1, kSide);
}

std::vector<uint8_t> encode_flat(gfcpp::Encoder& encoder, const gfcpp::Description& description = grey_square()) {
  std::vector<uint8_t> file;
  encoder.encode(description, pull_flat, [&](gfcpp::Bytes data) { file.insert(file.end(), data.begin(), data.end()); });
  return file;
}

TEST(CppWrapper, CarriesSamplesMetadataAndTiming) {
  gfcpp::Description description = grey_square();
  const uint8_t note[] = {1, 2, 3};
  const int64_t timestamp = 7;
  description.set_metadata("note", note);
  description.set_timing({1, 25, {&timestamp, 1}, 1});
  gfcpp::Encoder encoder;
  const std::vector<uint8_t> file = encode_flat(encoder, description);
  EXPECT_EQ(encoder.outcome(GFC_OUTCOME_BYTES), file.size());

  gfcpp::Decoder decoder;
  decoder.open(file);
  ASSERT_TRUE(decoder.next_unit());
  EXPECT_EQ(decoder.description().metadata("note").size(), 3U);
  EXPECT_EQ(decoder.description().timing().value().timestamps[0], timestamp);
  Samples samples = {};
  decoder.decode([&](uint32_t, gfcpp::PushedView view) { view.get_channel(0, samples.data(), 1, kSide); });
  for (const int sample : samples) EXPECT_NEAR(sample, 90, 1);
  EXPECT_FALSE(decoder.next_unit());
}

TEST(CppWrapper, ThrowsTheResultCode) {
  const uint8_t text[] = "Nothing like a GFC file, and long enough to be one.";
  gfcpp::Decoder decoder;
  decoder.open(text);
  try {
    decoder.next_unit();
    FAIL();
  } catch (const gfcpp::Error& error) {
    EXPECT_EQ(error.code(), GFC_ERROR_NOT_GFC);
  }
  EXPECT_THROW(decoder.description(), gfcpp::Error);
  EXPECT_THROW(grey_square().set(GFC_ROWS, 0), gfcpp::Error);
}

TEST(CppWrapper, CarriesExceptionsOutOfCallbacks) {
  const auto fail = [](auto...) { throw CallbackFault(); };
  gfcpp::Encoder encoder;
  EXPECT_THROW(encoder.encode(grey_square(), fail, [](gfcpp::Bytes) {}), CallbackFault);
  EXPECT_THROW(encoder.encode(grey_square(), pull_flat, fail), CallbackFault);
  const std::vector<uint8_t> file = encode_flat(encoder);

  gfcpp::Decoder decoder;
  decoder.open([](uint64_t, std::span<uint8_t>) -> size_t { throw CallbackFault(); });
  EXPECT_THROW(decoder.next_unit(), CallbackFault);
  decoder.open(file);
  ASSERT_TRUE(decoder.next_unit());
  EXPECT_THROW(decoder.decode(fail), CallbackFault);
}

TEST(CppWrapper, CallbacksSurviveAMove) {
  double furthest = 0;
  gfcpp::Encoder first;
  first.set_progress([&](double fraction) { furthest = std::max(furthest, fraction); });
  gfcpp::Encoder second = std::move(first);
  encode_flat(second);
  EXPECT_GT(furthest, 0);
}

}  // namespace
