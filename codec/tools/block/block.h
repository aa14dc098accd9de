// What the stream says about a block, and the state in which a plane's blocks are coded.
#pragma once

#include <array>
#include <cstdint>

#include "base/sample.h"
#include "entropy/model.h"
#include "graph/path.h"
#include "graph/transform.h"
#include "tools/block/border.h"
#include "tools/block/partition.h"
#include "unit/tool_flags.h"

namespace gfc {

// Modes below kAngles are directions, clockwise from the bottom left.
constexpr int kModeHorizontal = 16;
constexpr int kModeVertical = 48;
constexpr int kModePlanar = kAngles;
constexpr int kModeDc = kAngles + 1;
constexpr int kModeInter = kAngles + 2;
constexpr int kModeUnknown = kAngles + 3;

// For contexts: 0 angular, 1 planar, 2 DC, 3 inter, 4 unknown.
constexpr int mode_family(int mode) { return std::max(mode - kAngles + 1, 0); }
// For contexts: eight sectors of angles, then planar and DC, then inter.
constexpr int mode_sector(int mode) { return mode < kAngles ? ((mode + 4) >> 3) & 7 : mode == kModeInter ? 9 : 8; }

// How a chroma block takes detail from the planes before it, its guides.
enum class Guidance : uint8_t { kNone, kFitted, kSent };
constexpr int kMaxGuides = 2;

// Where a path's edge weights come from.
enum class Weighting : uint8_t { kUniform, kPredicted, kShared };

struct AxisGraph {
  Loop loop = Loop::kNone;
  Weighting weighting = Weighting::kUniform;
  bool operator==(const AxisGraph&) const = default;
};

// The paths across and down, whose product is the block's graph.
using BlockGraph = std::array<AxisGraph, 2>;

enum class ScreenTool : uint8_t { kNone, kCopy, kRamp };
using Pair = std::array<int16_t, 2>;

// A block's use of the screen tools: see screen.h.
struct Mark {
  ScreenTool tool = ScreenTool::kNone;
  Pair pair{};  // A copy's offset across and down, or a ramp's ends in units of kRampUnit.

  bool operator==(const Mark&) const = default;
  bool is_ramp() const { return tool == ScreenTool::kRamp; }
};
struct RecentMarks;

struct Predictor {
  int mode = kModePlanar;
  Guidance guidance = Guidance::kNone;
  std::array<int, kMaxGuides> gains{};
  Mark mark{};

  bool operator==(const Predictor&) const = default;
};

struct Block {
  Predictor predictor;
  bool coded = false;
  BlockGraph graph;
  // The highest coefficient that is not zero, which is coded first.
  int last_x = 0;
  int last_y = 0;
};

// What later blocks, planes and views may know of 4x4 samples.
struct Cell {
  uint8_t log2_width = 0;  // 0 until the cell is reconstructed.
  uint8_t log2_height = 0;
  uint8_t mode = kModeUnknown;
  uint8_t energy = 0;  // 0 for no coefficients, up to 7.
  Guidance guidance = Guidance::kNone;
  std::array<bool, 2> starts_block{};  // Across, down.
  uint8_t gain_signs = 0;

  bool known() const { return log2_width != 0; }
};

// See band_scales.h.
using BandScales = std::array<int, 6>;
constexpr int kBandScaleBits = 6;
constexpr int kUnitBandScale = 1 << kBandScaleBits;

struct PlaneHeader {
  bool flat = false;
  int flat_value = 0;
  int step_code = 0;
  bool step_offsets = false;
  bool smooth_intra = true;
  bool predicted_graphs = true;
  bool deblock = true;
  bool predicted_signs = false;  // Only in a learned picture.
  BandScales band_scales{};      // Only with Tool::kFineSteps.
};

// The quantiser's step in 1/16 of a sample. The code is a small float: 64 codes double it.
constexpr int step_of(int step_code) { return (64 + (step_code & 63)) << (step_code >> 6); }

// A step code as a network's input.
constexpr int step_value(int step_code) { return std::clamp(step_code / 4 - 48, 0, 127); }

// Elias and Martins' graphs: for each square of kSharedGraphSide samples, the paths across and down.
using SharedGraphs = Plane<std::array<Path, 2>>;

struct Guide {
  const SamplePlane* samples = nullptr;
  const SamplePlane* prediction = nullptr;  // Null unless the view has references.
};

// A plane while it is coded, and all that its blocks draw on.
struct PlaneState {
  ToolFlags tools;
  bool is_learned = false;  // It has the learned tools.
  PlaneHeader header;
  SamplePlane samples;
  SamplePlane block_predictions;  // Empty unless diffusion may need them.
  Plane<Cell> cells;
  Plane<int> step_codes;  // For each square of 2^step_shift samples.
  int step_shift = floor_log2(kSuperblock);

  const SamplePlane* prediction = nullptr;
  int guide_count = 0;
  std::array<Guide, kMaxGuides> guides;
  const Plane<Cell>* hints = nullptr;  // An earlier plane or view, whose choices serve as contexts.
  int hint_shift_x = 0;
  int hint_shift_y = 0;
  const SharedGraphs* shared_graphs = nullptr;
  Plane<Mark> marks;  // For each known cell. Empty unless the plane has the screen tools.
  const Plane<Mark>* hint_marks = nullptr;

  int is_inter() const { return prediction != nullptr ? 1 : 0; }
  int is_chroma() const { return guide_count > 0 ? 1 : 0; }
  bool has_light_levels() const { return is_learned || tools.has(Tool::kLight); }
  int kind() const { return 2 * is_inter() + is_chroma(); }
  int step_code_at(int x, int y) const { return step_codes[y >> step_shift][x >> step_shift]; }
  int step_at(int x, int y) const { return step_of(step_code_at(x, y)); }
  // Of the quantiser, by its state and a level's parity.
  const int (*next_states() const)[2] { return is_learned ? kWideNextState : kNextState; }
};

// A rectangle of a plane that is coded with no regard to the others, down to the row of superblocks at hand.
struct Part {
  PlaneState& plane;
  Rect rect;
  Model& model;
  BasisCache& bases;
  RecentMarks* recent = nullptr;  // Null unless the plane has the screen tools.

  Cell cell_at(int x, int y) const { return rect.contains(x, y) ? plane.cells[y / kCell][x / kCell] : Cell{}; }
};

// A rectangle with the cells that give its contexts.
struct Site {
  Site(const Part& part, const Rect& block)
      : rect(block),
        log2_width(floor_log2(block.width)),
        log2_height(floor_log2(block.height)),
        left(part.cell_at(block.x - 1, block.y + block.height / 2)),
        above(part.cell_at(block.x + block.width / 2, block.y - 1)) {
    const PlaneState& plane = part.plane;
    if (plane.hints == nullptr) return;
    hint = (*plane.hints)[((block.y + block.height / 2) << plane.hint_shift_y) / kCell]
                         [((block.x + block.width / 2) << plane.hint_shift_x) / kCell];
  }

  // A block needs this, and a split does not.
  void measure_border(const Part& part) {
    if (!part.plane.is_learned) return;
    border = {part.plane.samples.at(rect.x, rect.y), rect.y > part.rect.y ? rect.width : 0,
              rect.x > part.rect.x ? rect.height : 0, part.plane.step_at(rect.x, rect.y)};
  }

  // A bin that takes one more weight with the learned tools.
  template <class Coder, class... Weights>
  bool bin(Coder& coder, bool value, Weight& by_border, Weights&... weights) const {
    return border.is_measured ? coder.bin(value, weights..., by_border) : coder.bin(value, weights...);
  }

  Size size() const { return {rect.width, rect.height}; }
  int area_class() const { return log2_width + log2_height - 4; }
  int shape_class() const { return std::clamp(log2_width - log2_height, -2, 2) + 2; }
  int activity() const { return (left.energy + above.energy + 1) / 2; }

  Rect rect;
  int log2_width;
  int log2_height;
  Cell left;
  Cell above;
  Cell hint;
  Border border;
};

// The samples of one block, with its width as the stride.
struct alignas(64) BlockSamples {
  Sample values[kSuperblock * kSuperblock];

  Samples rows(int width) { return {values, width}; }
  ConstSamples rows(int width) const { return {values, width}; }
};

}  // namespace gfc
