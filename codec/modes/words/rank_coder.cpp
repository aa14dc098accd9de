#include "modes/words/rank_coder.h"

#include <cstdlib>

namespace gfc::words {
namespace {

using exact::hash_of;

constexpr int kLogits = 2;
constexpr int kContexts = 5;
// Stage 0 is the side. Then come the strides, the halvings after few of them, and those after many.
constexpr int kStrideStages = 5;
constexpr int kHalvingStages = 3;
constexpr int kStages = 1 + kStrideStages + 2 * kHalvingStages;
constexpr int kDoubts = 8;

}  // namespace

// The ranks that a sample may still have.
class RankCoder::Search {
 public:
  Search(RankCoder& owner, exact::BitCoder& coder, int64_t rank, const Forecast& forecast, const Neighbourhood& around)
      : lattice_(owner.lattice_),
        model_(owner.model_),
        coder_(coder),
        rank_(rank),
        forecast_(forecast),
        high_(lattice_.rank_of(kLargestValue)),
        low_(-high_),
        scale_class_(std::min(width_of(forecast.scale / forecast.spacing), 15)),
        doubt_(std::clamp((log2_wide(forecast.mean_error) - log2_wide(forecast.scale)) / kOctave + 2, 0, kDoubts - 1)) {
    for (int i = 0; i < kExperts; ++i) {
      ranks_[i] = nearest_rank(forecast.experts[i].centre);
      up_to_high_[0] += forecast.experts[i].weight << 31;
    }
    const auto same = [&](int a, int b) { return around.near(a).value == around.near(b).value; };
    flatness_ = hash_of(same(0, 2), same(1, 2), same(0, 4), same(1, 3), same(1, 5));
    const int recent = std::max(around.near(0).log_errors[forecast.best], around.near(1).log_errors[forecast.best]);
    recent_error_ = std::min((recent - log2_wide(forecast.spacing)) >> 4, 128);
  }

  int64_t run() {
    const bool up = split(nearest_rank(forecast_.centre) - 1, 0, false);
    int strides = 0;
    for (int64_t reach = forecast_.scale; low_ < high_; reach *= strides < 3 ? 2 : 4) {
      const int64_t value = forecast_.centre + (up ? reach : -reach);
      if (std::abs(value) >= kLargestValue) break;
      if (split(lattice_.rank_of(value), std::min(++strides, kStrideStages), !up) != up) break;
    }
    const int first_stage = 1 + kStrideStages + (strides > 1 ? kHalvingStages : 0);
    for (int halvings = 0; low_ < high_ && (halvings < kModelledHalvings || has_peak()); ++halvings)
      split(middle(), first_stage + std::min(halvings, kHalvingStages - 1), !up);
    while (low_ < high_) {
      const int64_t last = middle();
      coder_.code_even(rank_ > last) ? low_ = last + 1 : high_ = last;
    }
    return low_;
  }

 private:
  using Masses = std::array<int64_t, kLogits>;

  int64_t nearest_rank(int64_t value) const {
    const int64_t half = lattice_.spacing_at(std::abs(value)) / 2;
    return lattice_.rank_of(value < 0 ? value - half : value + half);
  }

  int64_t middle() const {
    return std::clamp(lattice_.rank_of((lattice_.value_of(low_) + lattice_.value_of(high_)) >> 1), low_, high_ - 1);
  }

  // Whether some ranks that remain may be far likelier than others.
  bool has_peak() const {
    const int64_t extent = lattice_.value_of(high_) - lattice_.value_of(low_);
    for (int i = 0; i < kExperts; ++i) {
      if (side_of(i, low_) != 0 && (i >= kWestExpert || forecast_.experts[i].spread < 4 * extent)) return true;
    }
    return std::abs(middle() - ranks_[forecast_.best]) < kNearRanks;
  }

  // 0 if the expert's rank is ruled out, 1 if it is above `last`, and else 2.
  int side_of(int expert, int64_t last) const {
    return ranks_[expert] < low_ || ranks_[expert] > high_ ? 0 : ranks_[expert] > last ? 1 : 2;
  }

  Masses masses_up_to(int64_t last) const {
    const int64_t boundary = lattice_.value_of(last) + lattice_.value_of(last + 1);
    const int64_t distance = boundary - 2 * forecast_.centre;
    const int64_t tail =
        exact::kLogisticTail[std::min<int64_t>((std::abs(distance) << 8) / forecast_.mean_error, exact::kMaxLogit)];
    return {forecast_.mass_below(boundary), distance < 0 ? tail : exact::kTotalMass - tail};
  }

  std::array<uint32_t, kContexts> contexts_of(int64_t last, int stage, bool mirrored, int logit) const {
    int sides = 0;
    for (int i = kPlaneExpert; i < kWestExpert; ++i) sides = 3 * sides + side_of(i, last);
    const int64_t offset = mirrored ? ranks_[forecast_.best] - last - 1 : last - ranks_[forecast_.best];
    const int64_t count = std::min<int64_t>(high_ - low_, 256);
    const bool is_near = std::abs(offset) < kNearRanks;
    return {
        hash_of(stage, mirrored, sides, std::min(width_of(count), 4)),
        // Values that were computed from others with fewer bits lie at even distances, which change with their size.
        is_near ? hash_of(offset, count, ranks_[kNorthExpert] >> 20)
                : hash_of(stage, width_of(std::abs(offset)), scale_class_),
        is_near ? hash_of(offset, count, recent_error_) : hash_of(stage, logit >> 7, forecast_.best),
        hash_of(stage, mirrored, side_of(kWestExpert, last), side_of(kNorthExpert, last), flatness_),
        hash_of(stage, logit >> 7, doubt_),
    };
  }

  // Narrows the range to one side of `last`, which belongs to the lower side. Says whether that is the upper one.
  bool split(int64_t last, int stage, bool mirrored) {
    last = std::clamp(last, low_, high_ - 1);
    const Masses masses = masses_up_to(last);
    std::array<int, kLogits> logits{};
    for (int i = 0; i < kLogits; ++i) {
      const int logit = log2_wide(up_to_high_[i] - masses[i] + 1) - log2_wide(masses[i] - below_low_[i] + 1);
      logits[i] = std::clamp(mirrored ? -logit : logit, -exact::kMaxLogit, exact::kMaxLogit);
    }
    const int weight_set = (stage * kDoubts + doubt_) * 2 + (scale_class_ > 5 ? 1 : 0);
    const bool above = mirrored != model_.code(coder_, (rank_ > last) != mirrored, weight_set, logits,
                                               contexts_of(last, stage, mirrored, logits[0]));
    above ? low_ = last + 1 : high_ = last;
    (above ? below_low_ : up_to_high_) = masses;
    return above;
  }

  const Lattice& lattice_;
  exact::BitModel& model_;
  exact::BitCoder& coder_;
  int64_t rank_;
  const Forecast& forecast_;
  int64_t high_;
  int64_t low_;
  int scale_class_;
  int doubt_;  // How far the neighbours' errors pass what the best expert expects.
  uint32_t flatness_ = 0;
  int recent_error_ = 0;
  std::array<int64_t, kExperts> ranks_{};
  Masses below_low_{};
  Masses up_to_high_{0, exact::kTotalMass};
};

RankCoder::RankCoder(const Lattice& lattice, int samples)
    : lattice_(lattice), model_(kStages * kDoubts * 2, kLogits, kContexts, samples) {}

int64_t RankCoder::code(exact::BitCoder& coder, int64_t rank, const Forecast& forecast, const Neighbourhood& around) {
  return Search(*this, coder, rank, forecast, around).run();
}

}  // namespace gfc::words
