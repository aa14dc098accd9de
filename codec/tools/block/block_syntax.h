// The syntax of splits, predictors and graphs. Each function takes what to write and returns what was coded.
#pragma once

#include "entropy/bins.h"
#include "tools/block/block_predictor.h"
#include "tools/block/screen.h"

namespace gfc {

template <class Coder>
Split code_split(Coder& coder, const Part& part, const Node& node, const Site& site, Split split) {
  const bool rows_allowed = node.allows(Split::kTwoRows);
  const bool columns_allowed = node.allows(Split::kTwoColumns);
  if (!rows_allowed && !columns_allowed) return Split::kNone;

  // 0: the other block is larger; 1: as large, or unknown; 2: half the size; 3: smaller still.
  const auto finer = [](int ours, int theirs) { return theirs == 0 ? 1 : std::clamp(ours - theirs, -1, 2) + 1; };
  Model& m = part.model;
  const int kind = part.plane.kind();
  const auto ask = [&](int question, bool answer) {
    return coder.bin(
        answer, m.split_shape[kind][question][site.log2_width - 2][site.log2_height - 2],
        m.split_neighbours[kind / 2][question][finer(site.log2_height, site.left.log2_height)]
                          [finer(site.log2_width, site.above.log2_width)],
        m.split_hint[std::max(kind - 1, 0)][question][finer(site.log2_width, site.hint.log2_width)]
                    [finer(site.log2_height, site.hint.log2_height)],
        m.split_history[question][static_cast<int>(node.parent)][std::min(node.child, 1)][std::min(node.depth, 3)],
        m.split_activity[kind][question][site.activity()]);
  };
  if (!ask(0, split != Split::kNone)) return Split::kNone;
  if (node.allows(Split::kQuad) && ask(1, split == Split::kQuad)) return Split::kQuad;
  bool columns = columns_allowed;
  if (rows_allowed && columns_allowed) columns = ask(2, split == Split::kTwoColumns || split == Split::kThreeColumns);
  const Split three = columns ? Split::kThreeColumns : Split::kThreeRows;
  if (node.allows(three) && ask(3, split == three)) return three;
  return columns ? Split::kTwoColumns : Split::kTwoRows;
}

// Where another block's mode lies against the angles from `low` to `low + span`, which a bin halves.
constexpr int angle_relation(int mode, int low, int span) {
  if (mode >= kAngles) return 0;
  const int offset = (mode - low + span) & (kAngles - 1);
  if (span == kAngles) return 3 + mode / (kAngles / 2);
  if (offset >= span && offset < 2 * span) return offset < span + span / 2 ? 3 : 4;
  const int below = (low - mode) & (kAngles - 1);
  const int beyond = (mode - (low + span - 1)) & (kAngles - 1);
  if (std::min(below, beyond) > 6) return 0;
  return below < beyond ? (below <= 2 ? 2 : 1) : (beyond <= 2 ? 5 : 6);
}

// The same by a node of the binary search, which counts from 1, and a mode. The tests are too random for branches.
inline constexpr auto kAngleRelations = [] {
  std::array<std::array<uint8_t, kModeUnknown + 1>, kAngles> relations{};
  for (int node = 1; node < kAngles; ++node) {
    const int span = kAngles >> floor_log2(node);
    for (int mode = 0; mode <= kModeUnknown; ++mode)
      relations[node][mode] = static_cast<uint8_t>(angle_relation(mode, node * span - kAngles, span));
  }
  return relations;
}();

// A binary search, in which the neighbours' angles do the work of a list of probable modes.
template <class Coder>
int code_angle(Coder& coder, const Part& part, const Site& site, int angle) {
  Model& m = part.model;
  const int chroma = part.plane.is_chroma();
  int low = 0;
  int node = 1;
  constexpr int kLevels = floor_log2(kAngles);
#pragma GCC unroll 6
  for (int level = 0; level < kLevels; ++level) {
    const int span = kAngles >> level;
    const auto& relations = kAngleRelations[node];
    Weight& geometry = level < 3 ? m.angle_shape[site.shape_class()][node]
                                 : m.angle_size[site.area_class() / 2][level - 3][low % 16 < 8 ? 0 : 1];
    Weight& by_border = m.angle_border[level < 4 ? node : 0][site.border.straight][site.border.slant];
    const bool upper = site.bin(coder, angle >= low + span / 2, by_border, m.angle_node[chroma][node], geometry,
                                m.angle_neighbours[level][relations[site.left.mode]][relations[site.above.mode]],
                                m.angle_hint[chroma][level][relations[site.hint.mode]]);
    low += upper ? span / 2 : 0;
    node = 2 * node + (upper ? 1 : 0);
  }
  return low;
}

template <class Coder>
int code_mode(Coder& coder, const Part& part, const Site& site, int mode) {
  Model& m = part.model;
  const int kind = part.plane.kind();
  const auto ask = [&](int question, bool answer) {
    return site.bin(coder, answer,
                    m.mode_border[kind % 2][question][site.border.activity() / 2][site.border.coherence()],
                    m.mode_size[kind][question][site.area_class()],
                    m.mode_neighbours[question][mode_family(site.left.mode)][mode_family(site.above.mode)],
                    m.mode_hint[kind][question][mode_family(site.hint.mode)]);
  };
  if (part.plane.prediction != nullptr && !ask(0, mode != kModeInter)) return kModeInter;
  if (ask(1, mode < kAngles)) return code_angle(coder, part, site, mode);
  return ask(2, mode == kModeDc) ? kModeDc : kModePlanar;
}

template <class Coder>
int code_gain(Coder& coder, const Part& part, const Site& site, int guide, int gain) {
  Model& m = part.model;
  const int plane = part.plane.guide_count - 1;
  const int size = code_number(coder, "guide_gain", std::abs(gain), kMaxGuideGain, m.guide_gain[plane][guide]);
  if (size == 0) return 0;
  const int negatives = ((site.left.gain_signs >> guide) & 1) + ((site.above.gain_signs >> guide) & 1);
  return coder.bin(gain < 0, m.guide_gain_sign[guide][negatives]) ? -size : size;
}

template <class Coder>
Predictor code_predictor(Coder& coder, const Part& part, const Site& site, const Predictor& predictor) {
  if (part.recent != nullptr) {
    MarkContext context(part, site);
    const Mark mark = code_mark(coder, part, site, context, predictor.mark);
    if (mark.tool != ScreenTool::kNone) return predictor_of(mark);
  }
  Predictor result;
  result.mode = code_mode(coder, part, site, predictor.mode);
  if (part.plane.guide_count == 0) return result;
  Model& m = part.model;
  result.guidance = static_cast<Guidance>(code_unary(static_cast<int>(predictor.guidance), 2, [&](bool more, int i) {
    return coder.bin(
        more, m.guidance_mode[i][part.plane.guide_count - 1][mode_family(result.mode)][site.area_class() / 2],
        m.guidance_neighbours[i][static_cast<int>(site.left.guidance)][static_cast<int>(site.above.guidance)]);
  }));
  if (result.guidance != Guidance::kSent) return result;
  for (int g = 0; g < part.plane.guide_count; ++g)
    result.gains[g] = code_gain(coder, part, site, g, predictor.gains[g]);
  return result;
}

template <class Coder>
bool code_coded(Coder& coder, const Part& part, const Site& site, const Predictor& predictor, bool coded) {
  Model& m = part.model;
  const int kind = part.plane.kind();
  if (predictor.mark.tool != ScreenTool::kNone)
    return !predictor.mark.is_ramp() && coder.bin(coded, m.copy_coded[kind][site.area_class()]);
  const int hint_finer = std::clamp(site.area_class() + 4 - site.hint.log2_width - site.hint.log2_height, -1, 1) + 1;
  return site.bin(coder, coded, m.coded_border[kind % 2][site.area_class() / 2][site.border.activity()],
                  m.coded_size[kind][site.area_class()][hint_finer],
                  m.coded_neighbours[kind / 2][site.left.energy][site.above.energy],
                  m.coded_hint[kind][site.hint.energy],
                  m.coded_mode[kind][mode_family(predictor.mode)][static_cast<int>(predictor.guidance)]);
}

template <class Coder>
BlockGraph code_graph(Coder& coder, const Part& part, const Site& site, int mode, const PathOffer& offer,
                      const BlockGraph& graph) {
  Model& m = part.model;
  BlockGraph result;
  for (int axis = 0; axis < 2; ++axis) {
    const auto ask = [&](int question, bool answer) {
      return site.bin(
          coder, answer, m.graph_border[axis][question][site.border.top][site.border.left],
          m.graph_mode[axis][question][mode_sector(mode)][part.plane.is_chroma()],
          m.graph_size[part.plane.kind()][question][(axis == 0 ? site.log2_width : site.log2_height) - 2],
          m.graph_other[axis][question][static_cast<int>(result[0].loop)][static_cast<int>(result[0].weighting)]);
    };
    const AxisGraph& wanted = graph[axis];
    if (ask(0, wanted.loop != Loop::kNone)) {
      result[axis].loop = Loop::kAtStart;
      if (ask(1, wanted.loop != Loop::kAtStart))
        result[axis].loop = ask(4, wanted.loop == Loop::kUnitAtStart) ? Loop::kUnitAtStart : Loop::kAtEnd;
    }
    if (offer.has(axis, Weighting::kPredicted) && ask(2, wanted.weighting == Weighting::kPredicted)) {
      result[axis].weighting = Weighting::kPredicted;
    } else if (offer.has(axis, Weighting::kShared) && ask(3, wanted.weighting == Weighting::kShared)) {
      result[axis].weighting = Weighting::kShared;
    }
  }
  return result;
}

}  // namespace gfc
