#include <gtest/gtest.h>

#include <cmath>
#include <cstring>

#include "gfc/buffer.hpp"

namespace gfc_test {
namespace {

constexpr float kSamples[] = {1.5F, -0.0F, NAN, -INFINITY, 1e-42F, 3e38F};

gfcpp::Buffer coded_floats() {
  gfc_shape shape{};
  shape.width = 3;
  shape.height = 2;
  shape.channels = 1;
  return gfcpp::encode_typed(shape, GFC_SAMPLE_FLOAT32, kSamples);
}

TEST(SampleTypes, FloatsReturnToTheBit) {
  const gfcpp::Decoded decoded = gfcpp::decode_typed(coded_floats().bytes());
  EXPECT_EQ(decoded.type, GFC_SAMPLE_FLOAT32);
  EXPECT_TRUE(std::ranges::equal(std::as_bytes(decoded.samples.bytes()), std::as_bytes(std::span(kSamples))));
}

TEST(SampleTypes, TheCallsOfFormat1FindThemUnsupported) {
  const gfcpp::Buffer file = coded_floats();
  const gfcpp::Bytes bytes = file.bytes();
  gfc_shape shape{};
  void* samples = nullptr;
  EXPECT_EQ(gfc_inspect(nullptr, bytes.data(), bytes.size(), &shape), GFC_ERROR_UNSUPPORTED);
  EXPECT_EQ(gfc_decode(nullptr, bytes.data(), bytes.size(), &shape, &samples), GFC_ERROR_UNSUPPORTED);
  EXPECT_EQ(samples, nullptr);
  gfcpp::Decoder decoder;
  decoder.open(bytes);
  EXPECT_EQ(gfc_decoder_next_unit(decoder.handle()), GFC_ERROR_UNSUPPORTED);
  decoder.set(GFC_DECODER_ANY_SAMPLES, 1);
  decoder.open(bytes);
  EXPECT_EQ(gfc_decoder_next_unit(decoder.handle()), GFC_OK);
}

TEST(SampleTypes, EveryHalfHasItsValue) {
  for (uint32_t bits = 1; bits <= 0x7c00; ++bits)
    ASSERT_EQ(gfc_sample_bits(GFC_SAMPLE_FLOAT16, gfc_sample_value(GFC_SAMPLE_FLOAT16, bits)), bits);
  EXPECT_EQ(gfc_sample_value(GFC_SAMPLE_FLOAT16, 0xfbff), -65504);
  EXPECT_EQ(gfc_sample_value(GFC_SAMPLE_INT8, 0x80), -128);
}

}  // namespace
}  // namespace gfc_test
