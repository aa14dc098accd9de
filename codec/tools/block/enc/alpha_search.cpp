#include "tools/block/enc/alpha_search.h"

#include "tools/block/enc/block_search.h"

namespace gfc {
namespace {

// At a coarser step, no aim would be far enough.
constexpr double kCoarsestQp = 34;
constexpr float kFirstPush = 0.5F;  // In steps.
constexpr float kPushGrowth = 1.6F;
// At the furthest aim the errors are made to count more, up to this many times.
constexpr float kMostErrorWeight = 1024;

bool is_end(int sample) { return std::abs(sample) == kSampleLimit; }

bool keeps_ends(ConstSamples source, ConstSamples decoded, Size size) {
  const auto is_kept = [](Sample wanted, Sample got) { return got == wanted || !is_end(wanted); };
  for (int y = 0; y < size.height; ++y) {
    if (!std::equal(source[y], source[y] + size.width, decoded[y], is_kept)) return false;
  }
  return true;
}

// `aim` is scratch space, at the block's own place.
BlockChoice search_alpha_block(const SearchScope& scope, SamplePlane& aim, const Site& site, int seed,
                               BlockMatrix& levels) {
  const Rect& rect = site.rect;
  const ConstSamples source = scope.source.at(rect.x, rect.y);
  const ConstSamples decoded = scope.part.plane.samples.at(rect.x, rect.y);
  const Samples aimed = aim.at(rect.x, rect.y);
  copy_block(source, aimed, rect.width, rect.height);
  SearchScope trial{scope.part, aim, scope.settings, scope.quantiser};
  BlockChoice choice = search_block(trial, site, nullptr, seed, levels);
  float push = scope.quantiser.step * kFirstPush;
  while (!keeps_ends(source, decoded, site.size())) {
    const int margin = static_cast<int>(std::min<float>(push + 1, kSampleLimit));
    if (margin == kSampleLimit) trial.quantiser.lambda /= 2;
    require(trial.quantiser.lambda > scope.quantiser.lambda / kMostErrorWeight,
            "the alpha cannot keep its clear and opaque samples");
    for (int y = 0; y < rect.height; ++y) {
      for (int x = 0; x < rect.width; ++x) {
        if (is_end(source[y][x]))
          aimed[y][x] = static_cast<Sample>(source[y][x] + (source[y][x] < 0 ? -margin : margin));
      }
    }
    push *= kPushGrowth;
    const Block earlier = choice.block;
    choice = search_block(trial, site, &earlier, seed, levels);
  }
  return choice;
}

bool has_ends(const SamplePlane& alpha) {
  for (int y = 0; y < alpha.height(); ++y) {
    if (std::any_of(alpha[y], alpha[y] + alpha.width(), is_end)) return true;
  }
  return false;
}

}  // namespace

void encode_alpha_plane(PictureCoder& picture, std::vector<BinWriter>& parts, const SamplePlane& source,
                        const PlaneGoal& goal, const SearchSettings& settings,
                        const std::function<void()>& on_superblock, ThreadPool& pool) {
  if (!has_ends(source)) return encode_plane(picture, parts, source, goal, settings, on_superblock, pool);
  SamplePlane aim = SamplePlane::unset(source.width(), source.height(), kMargin, pool.buffers());
  SearchSettings own = settings;
  own.is_screen = false;
  own.own_search = [&aim](const SearchScope& scope, const Rect& /*superblock*/) {
    return [&aim, &scope](const Site& site, int seed, BlockMatrix& levels) {
      return search_alpha_block(scope, aim, site, seed, levels);
    };
  };
  encode_plane(picture, parts, source, {std::min(goal.lambda, lambda_of(kCoarsestQp)), {}}, own, on_superblock, pool);
}

}  // namespace gfc
