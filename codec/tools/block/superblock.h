// The one walk through a superblock, which reads or writes its syntax and reconstructs it.
#pragma once

#include "base/scratch.h"
#include "tools/block/block_syntax.h"
#include "tools/block/level_syntax.h"
#include "tools/block/ramp.h"
#include "tools/block/reconstruct.h"

namespace gfc {

// `Script` gives a writer the choices in coding order (next_split, next_block), and hears how far the walk has
// come (levels_start, block_done).
template <class Coder, class Script>
void code_block(Coder& coder, Script& script, const Part& part, Site& site) {
  site.measure_border(part);
  const Scratch<BlockMatrix> room;
  BlockMatrix& levels = *room;
  Block block = script.next_block(site, levels);
  block.predictor = code_predictor(coder, part, site, block.predictor);
  BlockPredictor predictor(part, site.rect);
  BlockSamples storage;
  const Mark& mark = block.predictor.mark;
  if (mark.tool != ScreenTool::kNone) part.recent->note(mark);
  const ConstSamples prediction = mark.is_ramp() ? code_ramp(coder, part, site.rect, mark.pair, levels, storage)
                                                 : predictor.predict(block.predictor, storage);
  if (!part.plane.block_predictions.empty())
    kernels().copy(prediction, part.plane.block_predictions.at(site.rect.x, site.rect.y), site.size());
  block.coded = code_coded(coder, part, site, block.predictor, block.coded);
  if (block.coded) {
    const PathOffer offer = predictor.offer_paths(block.predictor, prediction);
    block.graph = code_graph(coder, part, site, block.predictor.mode, offer, block.graph);
    script.levels_start();
    code_levels(coder, part, site, block, prediction, offer, levels);
    reconstruct_block(part, site.rect, block, prediction, offer, levels);
  } else {
    static constexpr PathOffer kNoOffer{};
    reconstruct_block(part, site.rect, block, prediction, kNoOffer, levels);
  }
  script.block_done(site.rect, block);
}

template <class Coder, class Script>
void code_node(Coder& coder, Script& script, const Part& part, const Node& node) {
  Split split = node.forced_split(part.rect);
  if (split == Split::kNone) {
    Site site(part, node.rect);
    split = code_split(coder, part, node, site, script.next_split(node));
    if (split == Split::kNone) {
      code_block(coder, script, part, site);
      return;
    }
  }
  for (const Node& child : Children(node, split, part.rect)) code_node(coder, script, part, child);
}

// Calls visit(square, step_code) for each square of a superblock that has a step of its own.
template <class Visit>
void for_each_step(const Part& part, const Rect& superblock, Visit visit) {
  const int shift = part.plane.step_shift;
  const Rect inside = superblock.clipped_to(part.rect);
  for (int y = inside.y; y < inside.bottom(); y += 1 << shift) {
    for (int x = inside.x; x < inside.right(); x += 1 << shift)
      visit(Rect{x, y, 1 << shift, 1 << shift}.clipped_to(inside), part.plane.step_codes[y >> shift][x >> shift]);
  }
}

// Codes each of a superblock's steps as a change from the one before it in the part.
template <class Coder>
void code_step(Coder& coder, const Part& part, const Rect& superblock, int& previous_offset) {
  const PlaneHeader& header = part.plane.header;
  if (!header.step_offsets) return;
  for_each_step(part, superblock, [&](const Rect& /*square*/, int& step_code) {
    const int wanted = (step_code - header.step_code) / kStepOffsetUnit;
    previous_offset +=
        code_signed(coder, "step_change", wanted - previous_offset, kMaxStepOffset, part.model.step_change);
    step_code = in_range("step_code", header.step_code + previous_offset * kStepOffsetUnit, 0, kMaxStepCode);
  });
}

}  // namespace gfc
