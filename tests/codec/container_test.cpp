#include "container/container.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "content.h"
#include "pieces.h"

namespace gfc_test {
namespace {

Content small_picture() { return picture({20, 12, GFC_RGB}); }
Content small_light_field() { return light_field({12, 12}, {2, 2}); }

File joined(const std::vector<File>& units) {
  File file;
  for (const File& unit : units) gfc::append(file, unit);
  return file;
}

Failure decode_failure(const File& file) {
  return failure_of([&] { decode(file); });
}

void expect_refusal(const File& file, gfc_result code, const std::string& name) {
  const Failure failure = decode_failure(file);
  EXPECT_EQ(failure.code, code) << failure.detail;
  EXPECT_TRUE(failure.mentions(name)) << failure.detail;
}

gfcpp::Decoder open_pipe(const File& file) {
  gfcpp::Decoder decoder;
  decoder.open([&file, consumed = uint64_t{0}](uint64_t offset, std::span<uint8_t> data) mutable {
    EXPECT_GE(offset, consumed);
    const gfcpp::Bytes rest = gfcpp::Bytes(file).subspan(std::min<uint64_t>(offset, file.size()));
    const size_t count = std::min(data.size(), rest.size());
    std::copy_n(rest.begin(), count, data.begin());
    consumed = offset + count;
    return count;
  });
  return decoder;
}

// The offsets of the units that decode, with the errors between them passed over.
std::vector<uint64_t> whole_units(const File& file) {
  gfcpp::Decoder decoder = open_pipe(file);
  std::vector<uint64_t> offsets;
  for (bool more = true; more;) {
    failure_of([&] {
      more = decoder.next_unit();
      if (!more) return;
      decoder.decode();
      offsets.push_back(decoder.unit_offset());
    });
  }
  EXPECT_FALSE(decoder.next_unit());
  return offsets;
}

TEST(Container, OnePixelTakesUnder64Bytes) {
  EXPECT_LT(encode(picture({1, 1})).size(), 64U);
  EXPECT_LT(encode(picture({1, 1, GFC_RGB, 65535, true})).size(), 64U);
}

TEST(Container, SkipsAnUnknownOptionalChunk) {
  const File file = encode(small_picture());
  Pieces pieces(file);
  pieces.chunks.push_back({"zzZ9", {1, 2, 3}});
  EXPECT_EQ(decode(pieces.joined()), decode(file));
}

TEST(Container, RefusesWhatItDoesNotKnowByName) {
  const File file = encode(picture({8, 8, GFC_GREY, 100}));
  Pieces chunk(file);
  chunk.chunks.push_back({"ZZZZ", {1}});
  expect_refusal(chunk.joined(), GFC_ERROR_UNSUPPORTED, "'ZZZZ'");

  Pieces flag(file);
  flag.chunks[0].payload[0] = 1 << 6;
  flag.chunks[0].payload.insert(flag.chunks[0].payload.begin(), 0x80);
  expect_refusal(flag.joined(), GFC_ERROR_UNSUPPORTED, "tool flag 13");

  // After the tool flags, five fields of the format and three of the grid, a byte each.
  Pieces mode(file);
  mode.chunks[0].payload.at(9) = 99;
  expect_refusal(mode.joined(), GFC_ERROR_UNSUPPORTED, "mode 99");

  File version = file;
  version[4] = 200;
  expect_refusal(version, GFC_ERROR_UNSUPPORTED, "version 200");
}

TEST(Container, RefusesAHeadThatBreaksTheRules) {
  const File file = encode(small_light_field());
  Pieces twice(file);
  twice.chunks.push_back(twice.chunks[0]);
  expect_refusal(twice.joined(), GFC_ERROR_DAMAGED, "twice");

  Pieces headless(file);
  headless.chunks.clear();
  expect_refusal(headless.joined(), GFC_ERROR_DAMAGED, "HEAD");

  Pieces short_index(file);
  short_index.segments.pop_back();
  expect_refusal(short_index.joined(), GFC_ERROR_DAMAGED, "segment_count");

  Pieces no_width(file);
  no_width.chunks[0].payload[1] = 0;
  expect_refusal(no_width.joined(), GFC_ERROR_DAMAGED, "width");
}

bool blames_the_data(gfc_result code) { return code >= GFC_ERROR_NOT_GFC && code <= GFC_ERROR_LIMIT; }

void scramble(File& bytes, std::mt19937& random) {
  const uint32_t kind = bytes.empty() ? 0 : random() % 4;
  if (kind == 0) bytes.resize(1 + random() % 400);
  const auto from = bytes.begin() + (kind == 0 ? 0 : static_cast<ptrdiff_t>(random() % bytes.size()));
  if (kind == 1) {
    *from ^= 1 << (random() % 8);
  } else {
    // Runs of ones ask for the largest values.
    std::generate(from, bytes.end(), [&] { return kind == 2 && random() % 8 != 0 ? 0xff : random(); });
  }
}

TEST(Container, SurvivesRandomBytesBehindValidChecksums) {
  std::mt19937 random(1);
  for (const Content& content :
       {picture({70, 66, GFC_RGB, 65535, true}), picture({1030, 3}), light_field({36, 20, GFC_RGB}, {3, 3}),
        light_field({21, 35, GFC_YUV, 1023, true, 1, 1}, {2, 2, 2, {1}})}) {
    const Pieces original(encode(content, {{GFC_ENCODER_QP, 30}}));
    int decoded = 0;
    for (int round = 0; round < 400; ++round) {
      Pieces pieces = original;
      scramble(round % 4 == 0 ? pieces.chunks[0].payload : pieces.segments[random() % pieces.segments.size()], random);
      const File file = pieces.joined();
      const Failure failure = failure_of([&] {
        gfcpp::Decoder decoder;
        decoder.set(GFC_DECODER_MAX_PIXELS, 10000);
        decoder.set(GFC_DECODER_MAX_VIEWS, 30);
        decoder.set(GFC_DECODER_STATISTICS, round % 5 == 0 ? 1 : 0);
        decoder.open(file);
        decoder.next_unit();
        decode(decoder);
        ++decoded;
      });
      ASSERT_TRUE(failure.code == GFC_OK || blames_the_data(failure.code)) << round << ": " << failure.detail;
    }
    // Otherwise an early check hides the rest of the decoder from this test.
    EXPECT_GT(decoded, 20);
  }
}

TEST(Container, ReadsUnitsFromAPipeWhetherDecodedOrNot) {
  const std::vector<File> units{encode(small_picture()), encode(small_light_field())};
  const File file = joined({units[0], units[1], units[1], units[1], units[0]});
  gfcpp::Decoder decoder = open_pipe(file);
  ASSERT_TRUE(decoder.next_unit());
  EXPECT_EQ(decode(decoder), decode(units[0]));
  ASSERT_TRUE(decoder.next_unit());
  EXPECT_EQ(decoder.unit_offset(), units[0].size());
  EXPECT_EQ(decoder.unit_size(), units[1].size());
  ASSERT_TRUE(decoder.next_unit());
  decoder.decode_view(3);
  ASSERT_TRUE(decoder.next_unit());
  EXPECT_EQ(decode(decoder), decode(units[1]));
  ASSERT_TRUE(decoder.next_unit());
  EXPECT_FALSE(decoder.next_unit());
}

TEST(Container, ResynchronisesAfterJunk) {
  const File unit = encode(small_picture());
  // The search reads 4096 bytes at a time, and a signature may straddle two reads.
  for (const size_t junk : {1, 3, 4093, 4094, 4095, 4096, 4097, 10000}) {
    const std::vector<uint64_t> expected{junk, 2 * junk + unit.size()};
    EXPECT_EQ(whole_units(joined({File(junk, 137), unit, File(junk, 0), unit, File(junk, 1)})), expected);
  }
}

TEST(Container, AFlippedBitLosesOnlyItsOwnUnit) {
  const File unit = encode(picture({4, 4}));
  const std::vector<uint64_t> expected{0, 2 * unit.size(), 3 * unit.size()};
  for (size_t bit = 0; bit < 8 * unit.size(); ++bit) {
    File damaged = unit;
    damaged[bit / 8] ^= 1 << (bit % 8);
    ASSERT_EQ(whole_units(joined({unit, damaged, unit, unit})), expected) << "bit " << bit;
  }
}

TEST(Container, CarriesMetadataAndCompressesIt) {
  const Content content = small_picture();
  const File text(100000, 'x');
  const File blob{0, 255, 7};
  gfcpp::Description description = content.description();
  description.set_metadata("text", blob);
  description.set_metadata("text", text);
  description.set_metadata("blob", blob);
  description.set_metadata("gone", blob);
  description.set_metadata("gone", {});
  const File file = encode_as(description, content);
  EXPECT_LT(file.size(), encode(content).size() + 300);
  const gfcpp::Decoder decoder = open(file);
  EXPECT_EQ(decoder.description().metadata_tags(), (std::vector<std::string>{"blob", "text"}));
  EXPECT_TRUE(std::ranges::equal(decoder.description().metadata("text"), text));
  EXPECT_TRUE(std::ranges::equal(decoder.description().metadata("blob"), blob));
}

TEST(Container, CarriesEveryProperty) {
  const Content content = light_field({9, 6, GFC_YUV, 1000, true, 1, 0}, {2, 3, 2, {0, 7}});
  gfcpp::Description description = content.description();
  description.set(GFC_PRIMARIES, 9);
  description.set(GFC_TRANSFER, 16);
  description.set(GFC_MATRIX, 255);
  description.set(GFC_RANGE, 1);
  description.set(GFC_CHROMA_POSITION, 6);
  const File file = encode_as(description, content);
  const gfcpp::Decoder decoder = open(file);
  for (int i = GFC_WIDTH; i <= GFC_CHROMA_POSITION; ++i) {
    EXPECT_EQ(decoder.description().get(gfc_property(i)), description.get(gfc_property(i))) << i;
  }
  for (uint32_t i = 0; i < 13; ++i) EXPECT_EQ(decoder.description().is_present(i), content.views.contains(i));
  EXPECT_TRUE(decoder.description().metadata_tags().empty());
  EXPECT_FALSE(decoder.description().timing());
}

void expect_timing(const File& file, const gfcpp::Timing& expected) {
  const gfcpp::Decoder decoder = open(file);
  const gfcpp::Timing timing = decoder.description().timing().value();
  EXPECT_EQ(timing.numerator, expected.numerator);
  EXPECT_EQ(timing.denominator, expected.denominator);
  EXPECT_EQ(timing.last_duration, expected.last_duration);
  EXPECT_TRUE(std::ranges::equal(timing.timestamps, expected.timestamps));
}

TEST(Container, CarriesTimingAndRetimes) {
  const Content content = small_light_field();
  const int64_t extremes[] = {INT64_MAX, INT64_MIN, 0, -5};
  const int64_t steady[] = {10, 11, 12, 13};
  const gfcpp::Timing first{UINT32_MAX, 1, extremes, INT64_MAX};
  const gfcpp::Timing second{1001, 30000, steady, 1};
  gfcpp::Description description = content.description();
  description.set_metadata("note", File(50, 'n'));
  const File untimed = encode_as(description, content);
  description.set_timing(first);
  const File timed = encode_as(description, content);
  expect_timing(timed, first);

  File retimed;
  open(timed).copy_retimed(second, append_to(retimed));
  expect_timing(retimed, second);
  EXPECT_EQ(decode(retimed), decode(timed));
  File stripped;
  open(retimed).copy_retimed({}, append_to(stripped));
  EXPECT_EQ(stripped, untimed);
}

TEST(Container, LimitsAreExact) {
  const Content content = small_light_field();
  gfcpp::Description description = content.description();
  description.set_metadata("aaaa", File(600, 0));
  description.set_metadata("bbbb", File(400, 0));
  const File file = encode_as(description, content);
  const auto result_with = [&](gfc_decoder_option option, int64_t limit) {
    gfcpp::Decoder decoder;
    decoder.set(option, limit);
    decoder.open(file);
    return failure_of([&] { decoder.next_unit(); }).code;
  };
  for (const auto& [option, needed] :
       {std::pair(GFC_DECODER_MAX_PIXELS, 144), {GFC_DECODER_MAX_VIEWS, 4}, {GFC_DECODER_MAX_METADATA, 1000}}) {
    EXPECT_EQ(result_with(option, needed - 1), GFC_ERROR_LIMIT) << option;
    EXPECT_EQ(result_with(option, needed), GFC_OK) << option;
    EXPECT_EQ(result_with(option, INT64_MAX), GFC_OK) << option;
  }
}

TEST(Container, DefaultLimitsAdmitWhatUsersBring) {
  struct Size {
    int side;  // Of the grid.
    int width;
    int height;
  };
  for (const auto& [side, width, height] : {Size{1, 12240, 8192}, {17, 3840, 2160}, {33, 1920, 1080}}) {
    const Content content = light_field({1, 1, GFC_RGB}, {side, side});
    for (const gfc_mode mode : {GFC_MODE_PREDICTIVE, GFC_MODE_EXACT, GFC_MODE_SUPERRAY, GFC_MODE_VQ}) {
      // The encoder's own plan, under another size. The tool flags and the two sides took a byte each.
      Pieces pieces(encode(content, {{GFC_ENCODER_MODE, mode}, {GFC_ENCODER_EFFORT, 1}}));
      File header = {0};
      for (const int length : {width, height}) gfc::append_varint(header, length);
      gfc::append(header, gfc::ByteSpan(pieces.chunks[0].payload).subspan(3));
      pieces.chunks[0].payload = header;
      std::ranges::fill(pieces.segments, File(1));
      File head = pieces.joined();
      head.resize(head.size() - pieces.segments.size());
      EXPECT_EQ(open(head).description().get(GFC_HEIGHT), height);
      const Failure failure = failure_of([&] { open(head).decode(); });
      EXPECT_EQ(failure.code, GFC_ERROR_TRUNCATED) << side << " views a side, mode " << mode << ": " << failure.detail;
    }
  }
}

TEST(Container, LimitsAreOnByDefault) {
  Pieces pieces(encode(picture({8, 8})));
  // No tool flags, then 2^21 by 2^21 pixels.
  pieces.chunks[0].payload = {0, 0x80, 0x80, 0x80, 1, 0x80, 0x80, 0x80, 1, GFC_GREY, 0, 1, 1, 1, 1};
  expect_refusal(pieces.joined(), GFC_ERROR_LIMIT, "pixels");
  pieces.chunks[0].payload = {0, 1, 1, GFC_GREY, 0, 1, 100, 100, 100};
  expect_refusal(pieces.joined(), GFC_ERROR_LIMIT, "views");
}

}  // namespace
}  // namespace gfc_test
