#include "tools/fast/enc/tile_encoder.h"

#include <cmath>

#include "tools/fast/enc/clustering.h"
#include "tools/fast/enc/shift_search.h"

namespace gfc::fast {
namespace {

// With one distribution for all contexts.
double bits_of(std::span<const uint32_t> items) {
  // Two, so that a run of one token does not wait for its own count.
  std::array<Histogram, 2> counts{};
  for (size_t i = 0; i < items.size(); ++i) ++counts[i % 2][token_of(static_cast<int>(items[i] >> kContextBits))];
  double bits = 0;
  for (int token = 0; token < kTokens; ++token) {
    const int count = counts[0][token] + counts[1][token];
    if (count > 0) bits += count * (std::log2(static_cast<double>(items.size()) / count) + extra_bits_of(token));
  }
  return bits;
}

// rANS writes backwards.
class NumberWriter {
 public:
  explicit NumberWriter(size_t numbers) : bytes_(4 * numbers + 2), next_(bytes_.size()) { states_.fill(kLowestState); }

  void write(std::span<const uint32_t> items, const uint8_t* map, const Spans* spans) {
    auto [first, second, third, fourth] = states_;
    uint8_t* next = bytes_.data() + next_;
    for (size_t i = items.size(); i-- > 0;) {
      uint32_t state = fourth;
      const auto number = static_cast<int>(items[i] >> kContextBits);
      const int token = token_of(number);
      if (const int bits = extra_bits_of(token); bits > 0)
        state = drained(state, state >> (32 - bits) != 0, next) << bits | (number & ((1 << bits) - 1));
      const Span span = spans[map[items[i] % (1 << kContextBits)]][token];
      state = drained(state, state >> (32 - kProbabilityBits) >= span.frequency, next);
      state = (state / span.frequency << kProbabilityBits) + state % span.frequency + span.start;
      fourth = std::exchange(third, std::exchange(second, std::exchange(first, state)));
    }
    states_ = {first, second, third, fourth};
    next_ = next - bytes_.data();
  }

  void finish(FieldWriter& fields) const {
    for (const uint32_t state : states_) fields.word("state", state);
    fields.raw(ByteSpan(bytes_).subspan(next_));
  }

 private:
  // With no branch, since none could be predicted.
  static uint32_t drained(uint32_t state, bool is_full, uint8_t*& next) {
    next[-2] = static_cast<uint8_t>(state);
    next[-1] = static_cast<uint8_t>(state >> 8);
    const int half_words = is_full ? 1 : 0;
    next -= 2 * half_words;
    return state >> 16 * half_words;
  }

  Bytes bytes_;
  size_t next_;
  std::array<uint32_t, kStates> states_{};
};

}  // namespace

Bytes PendingTile::code(const ViewContext& view, const BandModel& model, std::span<const Spans> spans) {
  BitWriter bits;
  tile_fields(bits, view.format, view.header, header);
  NumberWriter numbers(items[0].size() * view.format.channels());
  for (int turn = view.format.channels() - 1; turn >= 0; --turn)
    numbers.write(std::exchange(items[turn], {}), &model.map[turn * context_count(view.header.has_patterns)],
                  spans.data());
  FieldWriter fields;
  fields.raw(bits.finish());
  numbers.finish(fields);
  return fields.finish();
}

TileEncoder::TileEncoder(const ViewJob& job)
    : view_(job.view),
      references_(job.references),
      symbols_(job.symbols),
      is_hasty_(job.effort <= 2),
      coder_(view_, job.pool.buffers()),
      fit_(view_.tiling.side(), job.effort) {}

void TileEncoder::find_shifts(const Image& image, const Rect& tile) {
  for (int i = 0; i < view_.header.references; ++i)
    shifts_[i] = find_shift(image, references_[i], tile, view_.tiling.is_confined, shifts_[i]);
}

void TileEncoder::take_words(const Plane<uint16_t>& plane) {
  const Rect area = coder_.area();
  const int hole = view_.header.hole;
  std::array<uint16_t, kMaxTileSide> mapped{};
  for (int y = 0; y < area.height; ++y) {
    const uint16_t* symbols = plane[area.y + y] + area.x;
    if (!symbols_.empty()) {
      std::transform(symbols, symbols + area.width, mapped.begin(), [&](uint16_t sample) { return symbols_[sample]; });
      symbols = mapped.data();
    }
    const int16_t* const anchor = coder_.anchor()[y];
    const int16_t* const guide = coder_.guide()[y];
    int32_t* const words = coder_.words()[y];
    for (int x = 0; x < area.width; ++x)
      words[x] = word_of(symbols[x] + INT16_MIN - anchor[x] - guide[x], symbols[x] == hole);
  }
  coder_.plant_words();
}

void TileEncoder::sweep(const Weights& weights, std::span<uint32_t> items) {
  const auto choose_numbers = fast_kernels().choose_numbers;
  // Beside a fitted filter, copies would only split the residuals' probability.
  const int most_steps = weights == kMedianWeights ? 1 : INT32_MAX;
  uint32_t* next = items.data();
  coder_.weigh(weights);
  coder_.sweep([&](const Diagonal& diagonal, Forecast& forecast) {
    const int count = diagonal.count;
    choose_numbers(diagonal.words.data, view_.header.tolerance, most_steps, count, forecast);
    for (int i = 0; i < count; ++i) next[i] = forecast.numbers[i] << kContextBits | forecast.contexts[i];
    next += count;
  });
}

void TileEncoder::encode_channel(const Image& image, const Rect& tile, int turn, PendingTile& pending) {
  const Plane<uint16_t>& plane = image.channels[channel_at(image.format, turn)];
  coder_.start(tile, shifts_, turn);
  std::vector<uint32_t>& items = pending.items[turn];
  items.resize(coder_.area().area());
  take_words(plane);
  const bool is_map = image.format.channels() == 1;
  Weights& weights = pending.header.weights[turn];
  weights = is_map && is_hasty_ && view_.references.empty() ? kMedianWeights : fit_.fit(coder_);
  if (is_hasty_ || !view_.header.has_patterns) return sweep(weights, items);

  // Contexts, which the estimate lacks, do more for the median in a map, most of all in a sensor's, which has holes;
  // and for a fitted filter in colour.
  const double bias = !is_map ? 0.95 : view_.header.hole < 0 ? 1.05 : 1.15;
  const auto cost_of = [&](const Weights& tried) {
    sweep(tried, items);
    if (tried == kMedianWeights) return bits_of(items);
    return bias * bits_of(items) + 6 * weight_count(view_.format, turn, view_.header.references);
  };
  // The likelier one goes last, since it then needs no third sweep.
  const Weights other = is_map ? std::exchange(weights, kMedianWeights) : kMedianWeights;
  const double other_cost = cost_of(other);
  take_words(plane);
  if (cost_of(weights) <= other_cost) return;
  weights = other;
  take_words(plane);
  sweep(weights, items);
}

PendingTile TileEncoder::encode(Image& image, const Rect& tile) {
  find_shifts(image, tile);
  PendingTile pending{{shifts_}, {}};
  for (int turn = 0; turn < image.format.channels(); ++turn) {
    encode_channel(image, tile, turn, pending);
    coder_.finish(image);
  }
  return pending;
}

double TileEncoder::estimate_bits(const Image& image, const Rect& tile) {
  find_shifts(image, tile);
  PendingTile pending;
  encode_channel(image, tile, 0, pending);
  return bits_of(pending.items[0]);
}

}  // namespace gfc::fast
