#include "modes/superray/scale_model.h"

namespace gfc::superray {
namespace {

constexpr int rank_class(int index) { return std::min(floor_log2(index + 1), 5); }

int mean_of_four(const int32_t* values, const LatticeBasis::Neighbours& at) {
  return (values[at[0]] + values[at[1]] + values[at[2]] + values[at[3]]) >> 2;
}

int surprise(int size, int forecast) {
  return coarse_log(size + kSurpriseFloor) - coarse_log(forecast + kSurpriseFloor);
}

}  // namespace

ScaleModel::Scan::Scan(ScaleModel& model, const Block& block, const Evidence& evidence, bool learns, Sizes& sizes)
    : runs(ceil_div(block.width(), model.run_width_)),
      model_(model),
      block_(block),
      evidence_(evidence),
      learns_(learns),
      sizes_(sizes),
      kind_(block.is_joint      ? 2
            : block.width() < 8 ? 1
                                : 0) {
  for (int index = 0; index <= runs; ++index) starts_[index] = index * block.width() / runs;
}

void ScaleModel::Scan::begin_row(int row) {
  row_ = row;
  vector_ = &block_.down->vectors[row];
  const auto [u, v, x, y] = vector_->frequency;
  // Only a joint block's rows have a spatial frequency. It has one column, and the ring stands in for that.
  ring_ = (x + y) >> 4;
  usual_ = model_.usual_[kind_][u >> 3][v >> 3].data() + ring_;
  if (row == 0) {
    // The first row is its own neighbour, so it starts as what is usual.
    for (int c = 0; c < block_.width(); ++c) {
      history_[c] = usual_[c];
      sizes_.actual[0][c] = sizes_.forecast[0][c] = usual_[c] >> 4;
    }
    for (int index = 0; index < runs; ++index) run_means_[0][index] = usual_[starts_[index]] >> 4;
  }
  const Sizes* before = evidence_.earlier;
  const Values& earlier = before != nullptr ? before->actual : evidence_.warped;
  for (int i = 0; i < kNeighbours; ++i) clues_.above[i] = sizes_.actual[vector_->earlier[i]];
  for (int i = 0; i < 2; ++i) clues_.above_forecasts[i] = sizes_.forecast[vector_->earlier[i]];
  for (int i = 0; i < 4; ++i) clues_.earlier_around[i] = earlier[vector_->around[i]];
  clues_.history = history_.data();
  clues_.usual = usual_;
  clues_.others[0] = evidence_.warped[row];
  clues_.others[1] = evidence_.bands.data();
  clues_.others[2] = earlier[row];
  clues_.others[3] = before != nullptr ? before->forecast[row] : earlier[vector_->earlier[0]];
  clues_.others[4] = guesses_around_.data();
  clues_.others[5] = before_.data();
  for (int c = 0, width = block_.width(); c < width; ++c)
    guesses_[c] = (clues_.above[0][c] + clues_.above[1][c] + clues_.above[2][c] + (history_[c] >> 4)) >> 2;
  // Each guess stands in for its size until that is known.
  std::copy_n(guesses_.begin(), block_.width(), sizes_.actual[row]);
  row_size_ = row_forecast_ = 0;
  run.hints = {0, before != nullptr ? before->surprises[row] : 0, 256};
}

void ScaleModel::Scan::foretell(int index) {
  run.first = starts_[index];
  run.count = starts_[index + 1] - run.first;
  const int32_t* row = sizes_.actual[row_];
  for (int c = run.first, end = starts_[index + 1]; c < end; ++c) {
    const LatticeBasis::Vector& band = block_.across->vectors[c];
    guesses_around_[c] = mean_of_four(guesses_.data(), band.around);
    before_[c] = mean_of_four(row, band.earlier);
  }
  int total = 0;
  for (int i = 0; i < 4; ++i) total += run_means_[vector_->earlier[i]][index];
  run.tier = total >> 2;
  const int place = std::min(index, 2);
  by_rank_ = &model_.by_rank_[kind_][rank_class(row_)][place];
  by_tier_ = &model_.by_tier_[std::min(coarse_log(run.tier + kSizeFloor) >> 7, 15) - 4];
  bias_ = &model_.biases_[kind_][vector_->frequency[0] >> 2][vector_->frequency[1] >> 2][ring_ + place];
  run.bias = *bias_;
  model_.kernels_.foretell(clues_, *by_rank_, *by_tier_, run);
}

void ScaleModel::Scan::note(int index) {
  int32_t* actual = sizes_.actual[row_] + run.first;
  int32_t* foretold = sizes_.forecast[row_] + run.first;
  int size = 0;
  int forecast = 0;
  for (int i = 0, count = run.count; i < count; ++i) {
    size += actual[i] = run.sizes[i];
    forecast += foretold[i] = run.forecasts[i] >> 4;
  }
  run_means_[row_][index] = size / run.count;
  row_size_ += size;
  row_forecast_ += forecast;
  if (learns_) {
    // The weights move less as they grow older, and less for each coefficient of a longer run.
    const int shift = std::clamp(bit_length(model_.lessons_) / 2, 5, 8) + bit_length(model_.run_width_) / 2;
    model_.lessons_ += model_.lessons_ < 1 << 20 ? 1 : 0;
    const int errors = model_.kernels_.learn(run, shift, *by_rank_, *by_tier_);
    *bias_ = std::clamp(*bias_ + 2 * errors, -kMaxWeight, kMaxWeight);
  }
  run.hints[0] = surprise(row_size_, row_forecast_);
}

void ScaleModel::Scan::end_row() {
  sizes_.surprises[row_] = run.hints[0];
  const int32_t* actual = sizes_.actual[row_];
  const int width = block_.width();
  const int memory = row_ < 2 ? 0 : std::min(rank_class(row_), 4);
  for (int c = 0; c < width; ++c) history_[c] += (16 * actual[c] - history_[c]) >> memory;
  if (!learns_) return;
  for (int c = 0; c < width; ++c) usual_[c] += (16 * actual[c] - usual_[c]) >> 4;
}

}  // namespace gfc::superray
