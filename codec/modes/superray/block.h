// A block is a matrix of samples that is transformed as one. A piece has a row for each view and a column for each
// point, and its basis is the Kronecker product of two. A joint block has one column, and a row for each sample.
#pragma once

#include "modes/superray/lattice.h"
#include "modes/superray/pieces.h"
#include "modes/superray/sampling.h"

namespace gfc::superray {

struct Block {
  struct Row {
    int place;
    Point offset;  // Added to each column's point.
  };

  int height() const { return static_cast<int>(rows.size()); }
  int width() const { return static_cast<int>(columns.size()); }
  // How many rows of coefficients, from the first, are recovered from the reference image.
  int recovered() const { return static_cast<int>(sampling.nodes.size()); }
  // The cost of its two eigenproblems, were neither cached.
  int graph_work() const { return height() * height() * height() + width() * width() * width(); }

  bool is_joint = false;
  std::vector<Row> rows;
  std::vector<Point> columns;
  std::shared_ptr<const LatticeBasis> down;
  std::shared_ptr<const LatticeBasis> across;
  Sampling sampling;
  // For each sampled row, the offset at which the reference image holds it.
  std::vector<Point> homes;
};

Block separable_block(const Piece& piece, int reference_place, BasisCache& bases);
Block joint_block(const Bundle& bundle, int reference_place, BasisCache& bases);

// Calls visit(block) for the one block of a bundle that is coded jointly, or else for that of each piece.
template <class Visit>
void for_each_block(const Bundle& bundle, bool joint, const Layer& layer, BasisCache& bases, Visit visit) {
  if (joint) return visit(joint_block(bundle, layer.pane.reference_place(), bases));
  for (const Piece& piece : bundle) visit(separable_block(piece, layer.pane.reference_place(), bases));
}

}  // namespace gfc::superray
