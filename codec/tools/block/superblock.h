// The one walk through a superblock, which reads or writes its syntax and reconstructs it.
#pragma once

#include "tools/block/block_syntax.h"
#include "tools/block/levels.h"
#include "tools/block/ramp.h"
#include "tools/block/reconstruct.h"

namespace gfc {

// `Script` gives a writer the choices in coding order (next_split, next_block), and hears how far the walk has
// come (levels_start, block_done).
template <class Coder, class Script>
void code_block(Coder& coder, Script& script, const Part& part, const Site& site) {
  BlockMatrix levels;
  Block block = script.next_block(site, levels);
  block.predictor = code_predictor(coder, part, site, block.predictor);
  BlockPredictor predictor(part, site.rect);
  BlockSamples storage;
  const Mark& mark = block.predictor.mark;
  if (mark.tool != ScreenTool::kNone) part.recent->note(mark);
  const ConstSamples prediction = mark.is_ramp() ? code_ramp(coder, part, site.rect, mark.pair, levels, storage)
                                                 : predictor.predict(block.predictor, storage);
  PathOffer offer;
  block.coded = code_coded(coder, part, site, block.predictor, block.coded);
  if (block.coded) {
    offer = predictor.offer_paths(block.predictor, prediction);
    block.graph = code_graph(coder, part, site, block.predictor.mode, offer, block.graph);
    script.levels_start();
    code_levels(coder, part, site, block, levels);
  }
  reconstruct_block(part, site.rect, block, prediction, offer, levels);
  script.block_done(site.rect, block);
}

template <class Coder, class Script>
void code_node(Coder& coder, Script& script, const Part& part, const Node& node) {
  Split split = node.forced_split(part.rect);
  if (split == Split::kNone) {
    const Site site(part, node.rect);
    split = code_split(coder, part, node, site, script.next_split(node));
    if (split == Split::kNone) {
      code_block(coder, script, part, site);
      return;
    }
  }
  for (const Node& child : Children(node, split, part.rect)) code_node(coder, script, part, child);
}

// Codes a superblock's step as a change from that of the one before it in the part.
template <class Coder>
void code_step(Coder& coder, const Part& part, const Rect& superblock, int& previous_offset) {
  PlaneState& plane = part.plane;
  if (!plane.header.step_offsets) return;
  int& step_code = plane.step_codes[superblock.y / kSuperblock][superblock.x / kSuperblock];
  const int wanted = (step_code - plane.header.step_code) / kStepOffsetUnit;
  previous_offset +=
      code_signed(coder, "step_change", wanted - previous_offset, kMaxStepOffset, part.model.step_change);
  step_code = in_range("step_code", plane.header.step_code + previous_offset * kStepOffsetUnit, 0, kMaxStepCode);
}

}  // namespace gfc
