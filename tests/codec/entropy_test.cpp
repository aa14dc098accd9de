#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <random>

#include "entropy/enc/bin_writer.h"
#include "property.h"
#include "tools/block/levels.h"

namespace gfc {
namespace {

struct Bin {
  bool value;
  uint32_t probability;  // 0 for an even bin.
};

Bytes encode_bins(const std::vector<Bin>& bins) {
  RangeEncoder encoder;
  for (const auto& [value, probability] : bins) {
    probability == 0 ? encoder.encode_even(value) : encoder.encode(value, probability);
  }
  return encoder.finish();
}

bool round_trips(const std::vector<Bin>& bins) {
  const Bytes bytes = encode_bins(bins);
  RangeDecoder decoder(bytes);
  return std::ranges::all_of(bins, [&](const Bin& bin) {
    return bin.value == (bin.probability == 0 ? decoder.decode_even() : decoder.decode(bin.probability));
  });
}

TEST(RangeCoder, RoundTripsAnyBins) {
  gfc_test::check_seeded(300, [](const std::vector<uint32_t>& draws) {
    std::vector<Bin> bins;
    bins.reserve(draws.size());
    for (const uint32_t draw : draws) bins.push_back({(draw & 1) != 0, (draw >> 1) & 0xffff});
    RC_ASSERT(round_trips(bins));
  });
}

TEST(RangeCoder, RoundTripsTheMostAndLeastLikelyBins) {
  for (const uint32_t probability : {0, 1, 65535}) {
    for (const bool value : {false, true}) EXPECT_TRUE(round_trips(std::vector<Bin>(5000, {value, probability})));
  }
}

// The bins that a number just above one half decodes to keep the encoder just below it, until a carry.
TEST(RangeCoder, CarriesThroughALongRunOfBytes) {
  Bytes half(200);
  half.front() = 0x80;
  half.back() = 1;
  RangeDecoder decoder(half);
  std::vector<Bin> bins(3000);
  for (Bin& bin : bins) bin = {decoder.decode(21845), 21845};
  EXPECT_TRUE(round_trips(bins));
}

TEST(RangeCoder, TakesWithinTwoBytesOfTheEntropy) {
  std::mt19937 random(1);
  std::vector<Bin> bins(20000);
  double bits = 0;
  for (Bin& bin : bins) {
    bin.probability = 1 + random() % 65535;
    bin.value = random() % 65536 < bin.probability;
    bits -= std::log2((bin.value ? bin.probability : 65536 - bin.probability) / 65536.0);
  }
  EXPECT_NEAR(static_cast<double>(encode_bins(bins).size()), bits / 8, 2);
  EXPECT_TRUE(encode_bins({}).empty());
}

// Codes a value with each kind of syntax, and returns what was coded.
template <class Coder>
std::vector<int> code_all(Coder& coder, const std::vector<uint32_t>& draws, bool knows_values) {
  Weight weights[6] = {};
  const auto bin_at = [&](bool more, int i) { return coder.bin(more, weights[i % 5], weights[5]); };
  std::vector<int> coded;
  for (const uint32_t draw : draws) {
    const auto limit = static_cast<int>((draw >> 16) >> (draw % 16));
    const int value = knows_values ? static_cast<int>(draw % (limit + 1)) : 0;
    const int signed_value = draw % 3 == 0 ? -value : value;
    coded.insert(coded.end(), {code_bits(coder, value, bit_length(limit)), code_unary(value % 9, 8, bin_at),
                               code_number(coder, "number", value, limit, weights),
                               code_signed(coder, "signed", signed_value, limit, weights),
                               code_escape(coder, value, 1 + limit % 5)});
    if (knows_values) {
      RC_ASSERT(std::vector(coded.end() - 5, coded.end()) ==
                (std::vector{value, value % 9, value, signed_value, value}));
    }
  }
  return coded;
}

TEST(Bins, EveryKindOfSyntaxRoundTrips) {
  gfc_test::check_seeded(300, [](const std::vector<uint32_t>& draws) {
    BinWriter writer;
    const std::vector<int> written = code_all(writer, draws, true);
    const Bytes bytes = writer.finish();
    BinReader reader(bytes);
    RC_ASSERT(code_all(reader, draws, false) == written);
  });
}

TEST(Bins, ReaderRefusesANumberAboveItsLimit) {
  // 10 and 11 share a bucket, and take as many even bins.
  Weight written[4] = {};
  BinWriter writer;
  code_number(writer, "element", 11, 11, written);
  const Bytes bytes = writer.finish();
  Weight read[4] = {};
  BinReader reader(bytes);
  EXPECT_THROW(code_number(reader, "element", 0, 10, read), Error);
}

TEST(Bins, WeightsLearnASkewAndTheCounterAgreesWithTheWriter) {
  std::mt19937 random(2);
  Weight weights[2] = {};
  BinWriter writer;
  BinCounter counter;
  constexpr int kBins = 20000;
  for (int i = 0; i < kBins; ++i) {
    const bool value = random() % 10 == 0;
    counter.bin(value, weights[0], weights[1]);
    writer.bin(value, weights[0], weights[1]);
  }
  const double bits = 8 * static_cast<double>(writer.finish().size());
  EXPECT_NEAR(counter.bits, bits, 24);
  EXPECT_LT(bits / kBins, 0.5);  // The entropy is 0.469.
}

TEST(Fields, NumbersRoundTrip) {
  gfc_test::check_seeded(300, [](const std::vector<int64_t>& drawn) {
    std::vector<int64_t> values = drawn;
    values.insert(values.end(), {INT64_MIN, INT64_MAX, -1, 127, 128});
    FieldWriter writer;
    for (const int64_t value : values) writer.signed_number("value", value, INT64_MIN, INT64_MAX);
    const Bytes bytes = writer.finish();
    FieldReader reader(bytes);
    for (const int64_t value : values) {
      int64_t read = 0;
      reader.signed_number("value", read, INT64_MIN, INT64_MAX);
      RC_ASSERT(read == value);
    }
    RC_ASSERT(reader.at_end());
  });
}

TEST(Fields, RefuseANumberThatIsTooLongOrCutOff) {
  for (const Bytes& bytes : {Bytes(11, 0xff), Bytes(3, 0x80)}) {
    uint64_t value = 0;
    EXPECT_THROW(FieldReader(bytes).number("value", value, 0, UINT64_MAX), Error);
  }
}

}  // namespace
}  // namespace gfc
