#include <gmock/gmock.h>

#include <cmath>
#include <cstring>

#include "content.h"
#include "gfc/buffer.hpp"

namespace gfc_test {
namespace {

File bytes_of(const gfcpp::Buffer& buffer) { return {buffer.bytes().begin(), buffer.bytes().end()}; }

File interleaved(const Content& content) {
  File samples;
  for (const auto& [position, view] : content.views) {
    for (size_t i = 0; i < view[0].size(); ++i) {
      for (const std::vector<uint16_t>& channel : view) {
        if (content.format.max_value <= UINT8_MAX) {
          samples.push_back(static_cast<uint8_t>(channel[i]));
          continue;
        }
        samples.resize(samples.size() + 2);
        std::memcpy(&samples[samples.size() - 2], &channel[i], 2);
      }
    }
  }
  return samples;
}

std::array<uint32_t, 8> numbers_of(const gfc_shape& s) { return std::bit_cast<std::array<uint32_t, 8>>(s); }

TEST(Buffer, GivesTheBytesAndSamplesOfTheLongWay) {
  const std::pair<Content, gfc_shape> cases[] = {
      {picture({21, 13, GFC_RGB}), {21, 13, 3, 255, 1, 1, 1, 0}},
      {picture({9, 17, GFC_GREY, 1023, true}), {9, 17, 2, 1023, 1, 1, 1, 0}},
      {light_field({12, 8, GFC_RGB, 65535, true}, {2, 3, 2}), {12, 8, 4, 65535, 2, 3, 2, 0}},
      {light_field({12, 8}, {3, 1}), {12, 8, 1, 255, 3, 1, 1, 0}}};
  for (const auto& [content, shape] : cases) {
    const File samples = interleaved(content);
    EXPECT_EQ(gfc_shape_size(&shape), samples.size());
    const File file = bytes_of(gfcpp::encode(shape, samples.data()));
    EXPECT_EQ(file, encode(content));
    EXPECT_EQ(numbers_of(gfcpp::inspect(file)), numbers_of(shape));
    const gfcpp::Decoded decoded = gfcpp::decode(file);
    EXPECT_EQ(numbers_of(decoded.shape), numbers_of(shape));
    EXPECT_EQ(bytes_of(decoded.samples), interleaved({content.format, content.layout, decode(file)}));
  }
}

TEST(Buffer, ZerosAreDefaultsAndAHandleGivesOptions) {
  const File samples = interleaved(picture({10, 6, GFC_RGB}));
  gfcpp::Encoder encoder;
  encoder.set(GFC_ENCODER_MAX_ERROR, 0);
  const File file = bytes_of(gfcpp::encode({10, 6, 3, 0, 0, 0, 0, 0}, samples.data(), encoder));
  EXPECT_EQ(encoder.outcome(GFC_OUTCOME_BYTES), file.size());
  EXPECT_THAT(numbers_of(gfcpp::inspect(file)), testing::ElementsAre(10, 6, 3, 255, 1, 1, 1, 0));
  EXPECT_EQ(bytes_of(gfcpp::decode(file).samples), samples);
}

TEST(Buffer, DepthIsExactByDefault) {
  const File samples = interleaved(depth_maps({20, 12, GFC_GREY, 65535}, {}, 0.2));
  const gfcpp::Decoded decoded = gfcpp::decode(gfcpp::encode({20, 12, 1, 65535, 0, 0, 0, 1}, samples.data()).bytes());
  EXPECT_EQ(decoded.shape.is_depth, 1U);
  EXPECT_EQ(bytes_of(decoded.samples), samples);
}

TEST(Buffer, RefusesAWrongShapeOrSample) {
  const File samples(64, 200);
  const std::pair<gfc_shape, const char*> cases[] = {{{0, 4, 1, 0, 0, 0, 0, 0}, "width"},
                                                     {{4, 4, 0, 0, 0, 0, 0, 0}, "channels"},
                                                     {{4, 4, 5, 0, 0, 0, 0, 0}, "channels"},
                                                     {{4, 4, 1, 65536, 0, 0, 0, 0}, "max_value"},
                                                     {{4, 4, 1, 0, 257, 0, 0, 0}, "rows"},
                                                     {{4, 4, 3, 0, 0, 0, 0, 1}, "one channel"},
                                                     {{4, 4, 1, 100, 0, 0, 0, 0}, "above the maximum"}};
  for (const auto& wrong : cases) {
    const Failure failure = failure_of([&] { gfcpp::encode(wrong.first, samples.data()); });
    EXPECT_EQ(failure.code, GFC_ERROR_ARGUMENT);
    EXPECT_THAT(failure.detail, testing::HasSubstr(wrong.second));
  }
  const gfc_shape vast{1 << 24, 1 << 24, 4, 65535, 256, 256, 1, 0};
  EXPECT_EQ(gfc_shape_size(&vast), 0U);
  EXPECT_EQ(gfc_shape_size(&cases[0].first), 0U);
  EXPECT_EQ(gfc_shape_size(nullptr), 0U);
  EXPECT_EQ(gfc_encode(nullptr, &vast, nullptr, nullptr, nullptr), GFC_ERROR_ARGUMENT);
}

TEST(Buffer, GivesAllOfTheDataOrNothing) {
  const File field = encode(light_field({16, 8}, {2, 2}));
  const auto followed_by = [&](const File& more) {
    File file = field;
    file.insert(file.end(), more.begin(), more.end());
    return file;
  };
  const File cut(field.begin(), field.end() - 1);
  const std::pair<File, gfc_result> cases[] = {
      {encode(picture({8, 8, GFC_YUV})), GFC_ERROR_UNSUPPORTED},
      {encode(light_field({8, 8}, {2, 2, 1, {3}})), GFC_ERROR_UNSUPPORTED},
      {encode_with_depth(picture({8, 8}), depth_maps({8, 8}, {}, 0)), GFC_ERROR_UNSUPPORTED},
      {followed_by(field), GFC_ERROR_UNSUPPORTED},
      {followed_by({0}), GFC_ERROR_DAMAGED},
      {cut, GFC_ERROR_TRUNCATED},
      {File(20, 'x'), GFC_ERROR_NOT_GFC}};
  gfcpp::Decoder decoder;
  decoder.set(GFC_DECODER_SALVAGE, 1);
  for (const auto& [file, result] : cases) {
    gfc_shape shape{};
    void* samples = nullptr;
    EXPECT_EQ(gfc_decode(decoder.handle(), file.data(), file.size(), &shape, &samples), result);
    EXPECT_EQ(samples, nullptr);
    EXPECT_EQ(shape.width, 0U);
  }
  EXPECT_EQ(gfcpp::inspect(cut).columns, 2U);
}

TEST(ExceededLimit, NamesTheOptionAndTheValueThatPasses) {
  const Content content = light_field({16, 8}, {2, 3});
  gfcpp::Description description = content.description();
  description.set_metadata("note", File(100, 'a'));
  const File file = encode_as(description, content);
  const std::pair<gfc_decoder_option, int64_t> needs[] = {
      {GFC_DECODER_MAX_PIXELS, 16 * 8},
      {GFC_DECODER_MAX_VIEWS, 6},
      {GFC_DECODER_MAX_METADATA, 100},
      {GFC_DECODER_MAX_TOTAL_PIXELS, 6 * 16 * 8},
      {GFC_DECODER_MAX_MEMORY, open(file).coding(GFC_CODING_MEMORY).value()},
      {GFC_DECODER_MAX_WORK, open(file).coding(GFC_CODING_WORK).value()}};
  for (const auto& [option, need] : needs) {
    gfcpp::Decoder decoder;
    EXPECT_FALSE(decoder.exceeded_limit());
    decoder.set(option, need - 1);
    EXPECT_EQ(failure_of([&] { gfcpp::decode(file, decoder); }).code, GFC_ERROR_LIMIT);
    EXPECT_THAT(decoder.exceeded_limit(), testing::Optional(testing::FieldsAre(option, need, need - 1)));
    decoder.set(option, need);
    EXPECT_EQ(gfcpp::decode(file, decoder).shape.rows, 2U);
    EXPECT_EQ(failure_of([&] { decoder.decode_view(99); }).code, GFC_ERROR_ARGUMENT);
    EXPECT_FALSE(decoder.exceeded_limit());
  }
}

TEST(ExceededLimit, IsTheUsersOwnForAHeadThatIsNotRead) {
  const Content content = picture({8, 8});
  gfcpp::Description description = content.description();
  description.set_metadata("note", File(1 << 20, 'a'));
  const File file = encode_as(description, content);
  gfcpp::Decoder decoder;
  decoder.set(GFC_DECODER_MAX_METADATA, 1000);
  EXPECT_EQ(failure_of([&] { gfcpp::inspect(file, decoder); }).code, GFC_ERROR_LIMIT);
  const auto value = testing::AllOf(testing::Gt(1000), testing::Le(1 << 20));
  EXPECT_THAT(decoder.exceeded_limit(), testing::Optional(testing::FieldsAre(GFC_DECODER_MAX_METADATA, value, 1000)));
}

TEST(Psnr, WeighsLumaSixTimesAndStopsAt100) {
  const double errors[] = {0.01, 1, 0};
  EXPECT_DOUBLE_EQ(gfc_psnr(errors, 1, 10), 40);
  EXPECT_DOUBLE_EQ(gfc_psnr(errors, 3, 10), (6 * 40 + 20 + 100) / 8.0);
  EXPECT_TRUE(std::isnan(gfc_psnr(errors, 2, 10)));
}

}  // namespace
}  // namespace gfc_test
