#include "tools/fast/distributions.h"

#include <cstring>

namespace gfc::fast {
namespace {

constexpr size_t kPadding = 4 * kStates + 4 * kMaxTileSide / 2;

uint32_t word_at(const uint8_t* bytes, size_t index) {
  uint16_t word = 0;
  std::memcpy(&word, bytes + 2 * index, sizeof word);
  return std::endian::native == std::endian::little ? word : std::rotl(word, 8);
}

struct Words {
  // So written that it takes no branch, since none could be predicted.
  uint32_t refilled(uint32_t state) {
    const int64_t is_low = (int64_t{state} - kLowestState) >> 63;
    const uint32_t more = state << 16 | word_at(bytes, next);
    next -= is_low;
    return state ^ ((state ^ more) & static_cast<uint32_t>(is_low));
  }

  int read(const DecodingTables::Table& table, uint32_t& state) {
    const uint32_t slot = state % kTotalFrequency;
    const int token = table.tokens[slot];
    state = refilled(table.spans[token].frequency * (state >> kProbabilityBits) + (slot - table.spans[token].start));
    if (token < kDirectTokens) [[likely]]
      return token;
    const int bits = extra_bits_of(token);
    const int number = (4 + token % 4) << bits | static_cast<int>(state & ((1U << bits) - 1));
    state = refilled(state >> bits);
    return number;
  }

  const uint8_t* bytes;
  size_t next;
};

}  // namespace

Spans Distribution::spans() const {
  int rest = kTotalFrequency;
  for (int token = 0; token < tokens; ++token) rest -= token == main_token ? 0 : frequency_of_code(codes[token]);
  in_range("main_frequency", rest, 1, kTotalFrequency);
  Spans result{};
  for (int token = 0, start = 0; token < tokens; ++token) {
    const int frequency = token == main_token ? rest : frequency_of_code(codes[token]);
    result[token] = {static_cast<uint32_t>(start), static_cast<uint32_t>(frequency)};
    start += frequency;
  }
  return result;
}

DecodingTables::DecodingTables(const BandModel& model)
    : tables_(std::make_unique_for_overwrite<Table[]>(model.distributions.size())), map_(model.map.size()) {
  Table* table = tables_.get();
  for (const Distribution& distribution : model.distributions) {
    table->spans = distribution.spans();
    for (int token = 0; token < distribution.tokens; ++token)
      std::fill_n(table->tokens.begin() + table->spans[token].start, table->spans[token].frequency,
                  static_cast<uint8_t>(token));
    ++table;
  }
  std::ranges::transform(model.map, map_.begin(), [&](int distribution) { return &tables_[distribution]; });
}

void NumberReader::open(ByteSpan bytes) {
  bytes_.assign(bytes.begin(), bytes.end());
  size_ = (bytes.size() + 1) / 2;
  bytes_.resize(2 * size_ + kPadding);
  for (int i = 0; i < kStates; ++i)
    states_[i] = word_at(bytes_.data(), 2 * i) | word_at(bytes_.data(), 2 * i + 1) << 16;
  next_ = 2 * kStates;
}

void NumberReader::read(const DecodingTables::Table* const* tables, int count, Forecast& forecast) {
  Words words{bytes_.data(), std::min(next_, size_)};
  const auto read = [&](ptrdiff_t i, uint32_t& state) {
    forecast.numbers[i] = words.read(*tables[forecast.contexts[i]], state);
  };
  auto [first, second, third, fourth] = states_;
  ptrdiff_t i = 0;
  for (; i + kStates <= count; i += kStates) {
    read(i, first);
    read(i + 1, second);
    read(i + 2, third);
    read(i + 3, fourth);
  }
  for (; i < count; ++i) {
    read(i, first);
    first = std::exchange(second, std::exchange(third, std::exchange(fourth, first)));
  }
  states_ = {first, second, third, fourth};
  next_ = words.next;
}

}  // namespace gfc::fast
