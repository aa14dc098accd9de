#include "tools/block/enc/ramp_search.h"

#include "base/scratch.h"
#include "entropy/enc/bin_writer.h"
#include "tools/block/ramp.h"
#include "tools/block/reconstruct.h"

namespace gfc {
namespace {

// A block is not tried as a ramp unless one sample in this many lies at an end.
constexpr int kMostSamplesPerEnd = 4;
// In bits: the error that a known half, or a listed pair, may add.
constexpr float kHalfTolerance = 6;
constexpr float kPairTolerance = 40;

// An extreme of a block's samples.
struct End {
  int value = 0;
  int count = 0;  // Of the samples that are near it.
};

// The background, which is the more frequent extreme, and the foreground.
std::array<End, 2> ends_of(ConstSamples source, Size size, float step) {
  int low = kSampleLimit;
  int high = -kSampleLimit;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      low = std::min<int>(low, source[y][x]);
      high = std::max<int>(high, source[y][x]);
    }
  }
  const int reach = std::min(static_cast<int>(step / 2), (high - low) / 2);
  std::array<End, 2> ends;
  int exact[2] = {};
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const int value = source[y][x];
      exact[0] += value == low ? 1 : 0;
      exact[1] += value == high ? 1 : 0;
      if (value - low <= reach) ends[0] = {ends[0].value + value, ends[0].count + 1};
      if (high - value <= reach) ends[1] = {ends[1].value + value, ends[1].count + 1};
    }
  }
  // Plain ground is kept exact, as the blocks around will continue it.
  for (int i = 0; i < 2; ++i) {
    const int extreme = i == 0 ? low : high;
    ends[i].value = 2 * exact[i] > ends[i].count ? extreme : ends[i].value / ends[i].count;
  }
  if (ends[1].count > ends[0].count) std::swap(ends[0], ends[1]);
  return ends;
}

class RampSearch {
 public:
  RampSearch(const SearchScope& scope, const Site& site, MarkContext& context)
      : scope_(scope),
        site_(site),
        context_(context),
        source_(scope.source.at(site.rect.x, site.rect.y)),
        ends_(ends_of(source_, site.size(), scope.quantiser.step)) {}

  std::optional<BlockChoice> run(float budget, BlockMatrix& indices) {
    if (kMostSamplesPerEnd * (ends_[0].count + ends_[1].count) < site_.rect.area()) return std::nullopt;
    std::optional<BlockChoice> best;
    BlockSamples samples;
    const Pair own{nearest_half(0), nearest_half(1)};
    const Pair listed = nearest_listed().value_or(own);
    const std::array candidates{listed, own};
    for (const Pair ends : std::span(candidates).first(listed == own ? 1 : 2)) {
      const float cost = choose_indices(ends, budget);
      if (cost >= budget) continue;
      budget = cost;
      best = {{predictor_of({ScreenTool::kRamp, ends}), false, {}}, cost};
      std::copy_n(indices_.values, site_.rect.area(), indices.values);
      std::copy_n(samples_.values, site_.rect.area(), samples.values);
    }
    if (best) reconstruct_block(scope_.part, site_.rect, best->block, samples.rows(site_.rect.width), {}, indices);
    return best;
  }

 private:
  float error_cost(float error) const { return error * error / scope_.quantiser.lambda; }

  // Of moving an end. A foreground that lies beyond the samples leaves them on the ramp.
  float misfit(int i, int half) const {
    const auto error = static_cast<float>(half * kRampUnit - ends_[i].value);
    const float cost = error_cost(error);
    const bool is_beyond = i == 1 && (error > 0) == (ends_[1].value > ends_[0].value);
    return static_cast<float>(ends_[i].count) * (is_beyond ? std::min(cost, 1.0F) : cost);
  }

  int16_t nearest_half(int i) const {
    auto best = static_cast<int>(round_div(ends_[i].value, kRampUnit));
    float least = kHalfTolerance;
    for (const int half : scope_.part.recent->halves[1][i].values()) {
      const float cost =
          static_cast<float>(ends_[i].count) * error_cost(static_cast<float>(half * kRampUnit - ends_[i].value));
      if (cost >= least) continue;
      least = cost;
      best = half;
    }
    return static_cast<int16_t>(best);
  }

  std::optional<Pair> nearest_listed() {
    std::optional<Pair> best;
    float least = kPairTolerance;
    uint32_t rank = 0;
    for (const Pair pair : context_.list(ScreenTool::kRamp).pairs()) {
      // The ramp of the text around serves a block that has more ink than paper too.
      const float cost =
          std::min(misfit(0, pair[0]) + misfit(1, pair[1]), misfit(0, pair[1]) + misfit(1, pair[0]) + 2) +
          1.5F * static_cast<float>(bit_length(rank++));
      if (cost >= least) continue;
      least = cost;
      best = pair;
    }
    return best;
  }

  // Each sample takes the cheaper of the two indices beside it. Gives up once the budget is spent.
  float choose_indices(Pair ends, float budget) {
    float total = bits_of([&](BinCounter& c) {
      code_mark(c, scope_.part, site_, context_, {ScreenTool::kRamp, ends});
    });
    if (total >= budget) return total;
    Ramp ramp(scope_.part, site_.rect, ends);
    const auto rise = static_cast<float>(ramp.value(ramp.last()) - ramp.value(0));
    const float scale = ramp.last() > 0 ? static_cast<float>(ramp.last()) / rise : 0;
    for (int y = 0, i = 0; y < site_.rect.height && total < budget; ++y) {
      for (int x = 0; x < site_.rect.width; ++x, ++i) {
        const int sample = source_[y][x];
        const auto error_of = [&](int index) { return error_cost(static_cast<float>(sample - ramp.value(index))); };
        const auto bits_at = [&](int index) {
          return bits_of([&](BinCounter& c) { ramp.code_index(c, x, y, index); });
        };
        const float place = static_cast<float>(sample - ramp.value(0)) * scale;
        int index = std::clamp((static_cast<int>(2 * place) + 1) / 2, 0, ramp.last());
        const int other = std::clamp(index + (place > static_cast<float>(index) ? 1 : -1), 0, ramp.last());
        float cost = error_of(index) + bits_at(index);
        if (other != index && error_of(other) < cost) {
          if (const float other_cost = error_of(other) + bits_at(other); other_cost < cost) {
            cost = other_cost;
            index = other;
          }
        }
        total += cost;
        ramp.set(x, y, index);
        indices_.values[i] = index;
        samples_.values[i] = ramp.value(index);
      }
    }
    return total;
  }

  const SearchScope& scope_;
  const Site& site_;
  MarkContext& context_;
  ConstSamples source_;
  std::array<End, 2> ends_;
  BlockMatrix indices_;
  BlockSamples samples_;
};

}  // namespace

std::optional<BlockChoice> search_ramp(const SearchScope& scope, const Site& site, MarkContext& context, float budget,
                                       BlockMatrix& indices) {
  return Scratch<RampSearch>(scope, site, context)->run(budget, indices);
}

}  // namespace gfc
