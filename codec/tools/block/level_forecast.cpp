#include "tools/block/level_forecast.h"

#include "tools/block/network_weights.h"

namespace gfc {
namespace {

constexpr int kLargestValue = 255;
constexpr int kLargestGap = 1 << 20;
constexpr int kInputWords = LevelForecast::kSharedWords + LevelForecast::kOwnWords;

constexpr auto kSignedSizes = [] {
  std::array<int8_t, 2 * kLargestValue + 1> sizes{};
  for (int value = 0; value <= kLargestValue; ++value) {
    sizes[kLargestValue + value] = static_cast<int8_t>(size_of(value) / 2);
    sizes[kLargestValue - value] = static_cast<int8_t>(-(size_of(value) / 2));
  }
  return sizes;
}();

int signed_size(int value) { return kSignedSizes[kLargestValue + std::clamp(value, -kLargestValue, kLargestValue)]; }

uint8_t gap_value(int gap) { return static_cast<uint8_t>(kMiddleValue + signed_size(round_shift(gap, 3))); }

// By the logarithm of a side, less 2, and a frequency along it.
constexpr auto kPlaceWords = [] {
  std::array<std::array<Word, kSuperblock>, 5> words{};
  for (int log2_side = 2; log2_side <= 6; ++log2_side) {
    for (int i = 0; i < 1 << log2_side; ++i)
      words[log2_side - 2][i] =
          word_of(size_of(i), 128 * i >> log2_side, i == 0 ? 64 : 0, i + 1 == 1 << log2_side ? 64 : 0);
  }
  return words;
}();

const DenseNetwork& level_network() {
  static const DenseNetwork network(kInputWords, kLevelWeights, kLevelBiases);
  return network;
}

// A triangle wave, in place of a cosine, over the angles.
int wave(int mode, int phase) {
  return mode < kAngles ? 16 + 3 * std::abs((mode + phase) % kAngles - 32) : kMiddleValue;
}

}  // namespace

LevelForecast::LevelForecast(const Part& part, const Site& site, const Block& block, ConstSamples prediction,
                             const PathOffer& offer)
    : site_(site), is_chroma_(part.plane.is_chroma() != 0), last_diagonal_(block.last_x + block.last_y) {
  const int mode = block.predictor.mode;
  const auto energy = [](const Cell& cell) { return 24 + 12 * cell.energy; };
  const auto loop = [&](int axis) { return block.graph[axis].loop == Loop::kNone ? 40 : 88; };
  shared_[0] = word_of(16 * site.log2_width, 16 * site.log2_height, size_of(last_diagonal_),
                       32 + 32 * (2 * block.last_x + 1) / (last_diagonal_ + 1));
  shared_[1] = word_of(wave(mode, 0), wave(mode, 16),
                       mode == kModePlanar ? 96
                       : mode == kModeDc   ? 32
                                           : kMiddleValue,
                       32 + 32 * part.plane.guide_count);
  shared_[2] = word_of(energy(site.left), energy(site.above), energy(site.hint),
                       step_value(part.plane.step_code_at(site.rect.x, site.rect.y)));
  shared_[3] =
      word_of(loop(0), loop(1), 32 + 32 * static_cast<int>(block.predictor.guidance), 24 + 6 * site.border.activity());
  for (int back = 1; back <= 4; ++back) rows_[(last_diagonal_ + back) % kRows] = {};

  const Size corner = corner_up_to(site.size(), last_diagonal_);
  const Basis& across = part.bases.basis(offer.path(0, block.graph[0]));
  const Basis& down = part.bases.basis(offer.path(1, block.graph[1]));
  sides_[0].inwards = &down;
  sides_[1].inwards = &across;
  measure_side(0, part, prediction, across, corner.width);
  measure_side(1, part, prediction, down, corner.height);
  guide_.measure(part, site.rect, corner);
}

void LevelForecast::measure_side(int axis, const Part& part, ConstSamples prediction, const Basis& along, int count) {
  const Rect& rect = site_.rect;
  alignas(64) int32_t lines[4][kSuperblock];
  alignas(64) int32_t spectra[4][kSuperblock];
  Side& side = sides_[axis];
  if (axis == 0 ? rect.y == part.rect.y : rect.x == part.rect.x) {
    std::fill_n(side.gaps, count, 0);
    std::fill_n(side.slopes, count, 0);
    std::fill_n(side.words, count, Bytes4{kMiddleValue, kMiddleValue, kMiddleValue, 0});
    return;
  }
  const ConstSamples samples = part.plane.samples.at(rect.x, rect.y);
  for (int i = 0; i < along.size; ++i) {
    const auto at = [&](ConstSamples from, int line) { return axis == 0 ? from[line][i] : from[i][line]; };
    lines[0][i] = at(samples, -1) - at(prediction, 0);
    lines[1][i] = at(samples, -1) - at(samples, -2);
    lines[2][i] = at(prediction, 1) - at(prediction, 0);
    lines[3][i] = 0;
  }
  kernels().multiply({lines[0], kSuperblock}, {along.transposed.data(), along.size}, {spectra[0], kSuperblock},
                     {count, 4}, along.size, kBasisBits);
  const int64_t scale = (1 << 26) / part.plane.step_at(rect.x, rect.y);
  for (int i = 0; i < count; ++i) {
    const auto scaled = [&](int line) {
      return static_cast<int>(std::clamp<int64_t>(spectra[line][i] * scale >> 16, -kLargestGap, kLargestGap));
    };
    side.gaps[i] = scaled(0);
    side.slopes[i] = scaled(2);
    side.words[i] = {gap_value(side.gaps[i]), gap_value(scaled(1)), gap_value(side.slopes[i]), 0};
  }
}

void LevelForecast::start_diagonal(int diagonal, int low, int high) {
  diagonal_ = diagonal;
  low_ = low;
  high_ = high;
  rows_[diagonal % kRows] = {};
  const int64_t scale = (160 << 20) / (energy_ + 2400);
  const auto trend = [&](int i) {
    return static_cast<int>(std::clamp<int64_t>(kMiddleValue + (trends_[i] * scale >> 20), 0, kMaxValue));
  };
  shared_[4] = word_of(trend(0), trend(1), trend(2), trend(3));
  shared_[5] = word_of(trend(4), trend(5), size_of(diagonal), size_of(last_diagonal_ - diagonal));
  for (int x = low; x <= high && is_chroma_; ++x) {
    const int size = signed_size(guide_.quarter_steps(x, diagonal - x));
    guide_words_[x] = {static_cast<uint8_t>(2 * std::abs(size)), static_cast<uint8_t>(kMiddleValue + size), 0, 0};
  }
}

std::array<DenseSource, LevelForecast::kOwnWords> LevelForecast::sources() const {
  static constexpr Bytes4 kNoGuide{0, kMiddleValue, 0, 0};
  const int x = kPad + low_;
  const int y = diagonal_ - low_;
  return {{{row(1).sizes + x - 1, 1},
           {row(2).sizes + x - 1, 1},
           {row(3).sizes + x, 1},
           {row(4).sizes + x, 1},
           {row(1).blur + x - 1, 1},
           {&sides_[0].words[low_], 4},
           {&sides_[1].words[y], -4},
           {&kPlaceWords[site_.log2_width - 2][low_], 4},
           {&kPlaceWords[site_.log2_height - 2][y], -4},
           {is_chroma_ ? &guide_words_[low_] : &kNoGuide, is_chroma_ ? 4 : 0}}};
}

void LevelForecast::run_network() {
  network_kernels().apply_dense(level_network(), {shared_, kSharedWords}, sources(), outputs_, high_ - low_ + 1);
}

std::array<Word, kInputWords> LevelForecast::inputs(int x) const {
  std::array<Word, kInputWords> words{};
  Word* word = std::copy_n(shared_, kSharedWords, words.data());
  for (const DenseSource& source : sources()) *word++ = source.at(x - low_);
  return words;
}

int LevelForecast::escape_bits(int x) const {
  const auto size = [&](int dx, int dy) { return row(dx + dy).sizes[kPad + x + dx]; };
  return std::max(std::max({size(1, 0), size(0, 1), size(1, 1), size(1, -1)}) / 16 - 2, 1);
}

void LevelForecast::note(int x, int value, const Clues& clues) {
  value = std::clamp(value, -kLargestValue, kLargestValue);
  const int size = signed_size(value);
  Row& own = rows_[diagonal_ % kRows];
  own.sizes[kPad + x] = static_cast<uint8_t>(2 * std::abs(size));
  own.values[kPad + x] = static_cast<int8_t>(size);
  energy_ += size * size;
  for (int i = 0; i < kTrends; ++i) trends_[i] += size * clues[i];
  const int place[2] = {x, diagonal_ - x};
  for (int axis = 0; axis < 2; ++axis) {
    Side& side = sides_[axis];
    const int32_t* vector = &side.inwards->vectors[place[1 - axis] * side.inwards->size];
    const int i = place[axis];
    side.words[i][0] = gap_value(side.gaps[i] -= value * vector[0] >> 6);
    side.words[i][2] = gap_value(side.slopes[i] += value * (vector[1] - vector[0]) >> 6);
  }
}

}  // namespace gfc
