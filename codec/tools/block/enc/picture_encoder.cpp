#include "tools/block/enc/picture_encoder.h"

#include <cmath>
#include <numeric>

#include "base/quality.h"
#include "tools/block/diffusion.h"
#include "tools/block/enc/band_weights.h"
#include "tools/block/enc/cell_map.h"
#include "tools/block/enc/greedy_search.h"
#include "tools/block/enc/loop_filter_fit.h"
#include "tools/block/enc/luma_blur_choice.h"
#include "tools/block/enc/partition_search.h"
#include "tools/block/enc/screen_search.h"
#include "tools/block/superblock.h"

namespace gfc {
namespace {

// Lambda over the square of the step that --qp names, and over that of the step between the two quantisers' values.
constexpr double kLambdaPerQpStep = 0.09;
constexpr double kLambdaPerIntraStep = 0.25;
constexpr double kLambdaPerInterStep = 0.2;
constexpr int kLeastSideForLanes = 5 * kSuperblock;
// A smaller gain does not pay for the time that diffusion takes.
constexpr double kDiffusionBitsPerSample = 0.001;
constexpr double kMaxDiffusionStrength = (1 << kDiffusionStrengthBits) - 1;

int step_code_for(double lambda, bool inter) {
  const double step = 16 * std::sqrt(lambda / (inter ? kLambdaPerInterStep : kLambdaPerIntraStep));
  const int octave = std::max(std::ilogb(step) - 6, 0);
  return std::clamp(64 * octave + static_cast<int>(std::lround(std::ldexp(step, -octave))) - 64, 0, kMaxStepCode);
}

bool is_flat(const SamplePlane& plane) {
  for (int y = 0; y < plane.height(); ++y) {
    if (std::count(plane[y], plane[y] + plane.width(), plane[0][0]) != plane.width()) return false;
  }
  return true;
}

PlaneHeader choose_header(const SamplePlane& source, const PlaneGoal& goal, const SearchSettings& settings,
                          bool inter) {
  PlaneHeader header;
  header.flat = is_flat(source);
  header.flat_value = source[0][0];
  header.step_code = step_code_for(goal.lambda, inter);
  // A minor view has too few bits to spend any on steps.
  header.step_offsets = !goal.importance.empty() || settings.is_screen || (!goal.sensitivity.empty() && !inter);
  header.predicted_signs = settings.predicts_signs;
  header.band_scales = goal.band_scales;
  header.smooth_intra = settings.toolset == GFC_TOOLSET_ALL && !settings.own_search;
  header.deblock = settings.toolset == GFC_TOOLSET_ALL && !settings.own_search;
  header.predicted_graphs =
      settings.graphs && (settings.toolset == GFC_TOOLSET_ALL
                              ? settings.longest_weighted_path > 0
                              : settings.toolset != GFC_TOOLSET_DCT8 && settings.toolset != GFC_TOOLSET_IP_ADST);
  return header;
}

void choose_steps(const Part& part, const Rect& superblock, double lambda, const PlaneGoal& goal) {
  for_each_step(part, superblock, [&](const Rect& square, int& step_code) {
    const double own = goal.sensitivity.empty() ? lambda : lambda / mean_over(goal.sensitivity, square);
    const int offset = (step_code_for(own, part.plane.prediction != nullptr) - step_code) / kStepOffsetUnit;
    step_code += kStepOffsetUnit * std::clamp(offset, -kMaxStepOffset / 2, kMaxStepOffset / 2);
  });
}

PictureCoder::SuperblockCoder stream_encoder(BinWriter& writer, const Rect& rect, const SamplePlane& source,
                                             const PlaneGoal& goal, const BandWeights* bands,
                                             const SearchSettings& settings,
                                             const std::function<void()>& on_superblock) {
  const auto screen = settings.is_screen ? std::make_shared<ScreenSearch>(source, rect) : nullptr;
  return [&, bands, screen, step_offset = 0](const Part& part, const Rect& superblock) mutable {
    const PlaneState& plane = part.plane;
    double lambda = goal.lambda;
    if (!goal.importance.empty()) lambda /= goal.importance[superblock.y / kSuperblock][superblock.x / kSuperblock];
    if (screen) lambda /= screen->importance(superblock);
    if (plane.header.step_offsets) choose_steps(part, superblock, lambda, goal);
    code_step(writer, part, superblock, step_offset);
    const Quantiser quantiser{static_cast<float>(plane.step_at(superblock.x, superblock.y)) / 16,
                              static_cast<float>(lambda), bands};
    const SearchScope scope{part,      source,       settings,
                            quantiser, screen.get(), goal.sensitivity.empty() ? nullptr : &goal.sensitivity};
    if (settings.is_greedy && settings.toolset == GFC_TOOLSET_ALL && !settings.own_search) {
      GreedySearch search(scope);
      code_node(writer, search, part, {superblock});
    } else {
      SuperblockPlan plan = search_superblock(scope, superblock);
      code_node(writer, plan, part, {superblock});
    }
    on_superblock();
  };
}

// Diffuses the plane with the strength that brings it nearest to the source, and returns that.
int diffuse_towards(const SamplePlane& source, const PlaneState& plane, double lambda, PictureCoder& picture,
                    ThreadPool& pool) {
  const SamplePlane changes = picture.diffusion();
  const std::vector<Sample> zeros(source.width());
  const ConstSamples none{zeros.data(), 0};
  std::vector<double> agreements(source.height() / kCell);
  std::vector<double> energies(agreements.size());
  for_each_change(changes, source, pool, [&](int y, ConstSamples rows) {
    const Size size{source.width(), kCell};
    agreements[y / kCell] = search_kernels().error_product(rows, none, source.at(0, y), plane.samples.at(0, y), size);
    energies[y / kCell] = search_kernels().squared_error(rows, none, size);
  });
  const double agreement = std::accumulate(agreements.begin(), agreements.end(), 0.0);
  const double energy = std::accumulate(energies.begin(), energies.end(), 1.0);
  if (agreement * agreement / energy < kDiffusionBitsPerSample * lambda * source.width() * source.height()) return 0;
  const auto strength = static_cast<int>(std::clamp(std::round(8 * agreement / energy), 0.0, kMaxDiffusionStrength));
  if (strength > 0) picture.diffuse_plane(changes, strength);
  return strength;
}

}  // namespace

double lambda_of(double qp) { return kLambdaPerQpStep * std::pow(kSampleUnit * step_of_qp(qp), 2); }

void encode_plane(PictureCoder& picture, std::vector<BinWriter>& parts, const SamplePlane& source,
                  const PlaneGoal& goal, const SearchSettings& settings, const std::function<void()>& on_superblock,
                  ThreadPool& pool) {
  const int luma_blur =
      picture.sends_luma_blur() ? choose_luma_blur(picture.luma_guide(), source, goal.lambda, pool) : 0;
  PlaneHeader header = choose_header(source, goal, settings, picture.has_prediction());
  header.deblock = header.deblock && settings.deblocks[picture.is_at_chroma() ? 1 : 0];
  const PlaneState& plane = picture.begin_plane(parts[0], header, luma_blur);
  if (!plane.header.flat) {
    const auto bands =
        plane.tools.has(Tool::kFineSteps) ? std::make_unique<BandWeights>(plane.header.band_scales) : nullptr;
    picture.code_streams([&](int i, const Rect& part) {
      return stream_encoder(parts[i], part, source, goal, bands.get(), settings, on_superblock);
    });
  }
  picture.deblock_plane();
  LoopFilter filter;
  if (!plane.header.flat) {
    const bool may_filter = settings.toolset == GFC_TOOLSET_ALL && !settings.own_search;
    const bool diffuses = plane.is_learned && settings.diffuses && settings.graphs && may_filter;
    const int strength = diffuses ? diffuse_towards(source, plane, goal.lambda, picture, pool) : 0;
    if (plane.is_learned) code_bits(parts[0], strength, kDiffusionStrengthBits);
    const LoopSearch search = plane.is_chroma() != 0 ? settings.chroma_filter : settings.luma_filter;
    if (search != LoopSearch::kNone && may_filter) {
      // Beside diffusion, graph taps and classes gain too little for their decoding time.
      const LoopFit fit{settings.graphs && !diffuses, search == LoopSearch::kAllClasses && !diffuses,
                        settings.filter_sparsity};
      filter = fit_loop_filter(plane, source, picture.first_model(), goal.lambda, fit, pool);
    }
    code_loop_filter(parts[0], picture.first_model(), plane, filter);
  }
  picture.end_plane(filter);
}

PartLayout choose_layout(const ImageFormat& format, ToolFlags tools, const CodedPicture* parent,
                         const SearchSettings& settings) {
  if (parent != nullptr) return {parent->part_side};
  // Each lane must learn for itself, so there are two only where the parts leave a second thread idle for long.
  const bool has_lanes = sends_lanes(format, tools, parent) && !tools.has(Tool::kTiles) &&
                         part_count(format, settings.part_side) == 1 &&
                         std::min(format.width, format.height) >= kLeastSideForLanes;
  return {settings.part_side, has_lanes ? 2 : 1};
}

Bytes join_parts(const ImageFormat& format, ToolFlags tools, const CodedPicture* parent, PartLayout layout,
                 std::vector<BinWriter>& parts) {
  Bytes sizes;
  if (sends_part_side(format, parent)) append_varint(sizes, layout.side);
  if (sends_lanes(format, tools, parent)) append_varint(sizes, layout.lanes);
  Bytes data;
  for (BinWriter& part : parts) {
    const Bytes bytes = part.finish();
    if (&part != &parts.back()) append_varint(sizes, bytes.size());
    append(data, bytes);
  }
  append(sizes, data);
  return sizes;
}

}  // namespace gfc
