#include "tools/depth/enc/interval_program.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gfc {
namespace {

constexpr double kFlatSlope = 1e-7;
constexpr double kLeastRate = 1e-9;

// Far more than any problem was seen to need. It ends a cycle of steps that have no length.
constexpr int kStepsPerTerm = 50;

}  // namespace

IntervalProgram::IntervalProgram(std::vector<Term> terms, const Eigen::MatrixXd& forms, const Eigen::VectorXd& start)
    : terms_(std::move(terms)), rates_(terms_.size(), start.size()), held_(start.size()), sides_(terms_.size()) {
  rates_ << Eigen::MatrixXd::Identity(start.size(), start.size()), forms;
  values_ = rates_ * start;
  std::iota(held_.begin(), held_.end(), 0);
  for (auto i = static_cast<int>(held_.size()); i < std::ssize(terms_); ++i) sides_[i] = side_entered(i, 0);
}

double IntervalProgram::distance(int term) const {
  return std::max({terms_[term].low - values_[term], values_[term] - terms_[term].high, 0.0});
}

void IntervalProgram::solve() {
  for (size_t step = 0; step < kStepsPerTerm * terms_.size(); ++step) {
    const Move move = steepest_move();
    if (move.column < 0) return;
    make(move);
  }
}

int IntervalProgram::side_entered(int term, int direction) const {
  const double value = values_[term];
  if (value > terms_[term].high || (value == terms_[term].high && direction > 0)) return 1;
  return value < terms_[term].low || (value == terms_[term].low && direction < 0) ? -1 : 0;
}

IntervalProgram::Move IntervalProgram::steepest_move() const {
  Eigen::VectorXd slopes(terms_.size());
  for (int i = 0; i < slopes.size(); ++i) slopes[i] = sides_[i] * terms_[i].weight;
  const Eigen::VectorXd gradient = rates_.transpose() * slopes;
  Move best{.slope = -kFlatSlope};
  for (int column = 0; column < gradient.size(); ++column) {
    for (const int direction : {-1, 1}) {
      const int term = held_[column];
      const double slope = direction * (gradient[column] + side_entered(term, direction) * terms_[term].weight);
      if (slope < best.slope) best = {column, direction, slope};
    }
  }
  return best;
}

void IntervalProgram::find_bends(const Move& move) {
  bends_.clear();
  for (int term = 0; term < std::ssize(terms_); ++term) {
    const double rate = move.direction * rates_(term, move.column);
    if (std::abs(rate) < kLeastRate) continue;
    const int way = rate > 0 ? 1 : -1;
    for (int side = sides_[term]; side != way; side += way) {
      const double end = 2 * side + way < 0 ? terms_[term].low : terms_[term].high;
      if (std::isfinite(end)) bends_.push_back({std::max((end - values_[term]) / rate, 0.0), term, side + way, end});
    }
  }
  std::ranges::stable_sort(bends_, {}, &Bend::length);
}

void IntervalProgram::make(const Move& move) {
  sides_[held_[move.column]] = side_entered(held_[move.column], move.direction);
  find_bends(move);
  double slope = move.slope;
  for (const Bend& bend : bends_) {
    sides_[bend.term] = bend.next_side;
    slope += terms_[bend.term].weight * std::abs(rates_(bend.term, move.column));
    if (slope < -kFlatSlope && &bend != &bends_.back()) continue;
    values_ += move.direction * bend.length * rates_.col(move.column);
    values_[bend.term] = bend.value;
    hold(bend.term, move.column);
    return;
  }
}

void IntervalProgram::hold(int term, int column) {
  const Eigen::VectorXd pivot = rates_.col(column) / rates_(term, column);
  const Eigen::RowVectorXd row = rates_.row(term);
  rates_.noalias() -= pivot * row;
  rates_.col(column) = pivot;
  held_[column] = term;
  sides_[term] = 0;
}

}  // namespace gfc
