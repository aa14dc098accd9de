#include "tools/block/reconstruct.h"

#include "kernels/block_kernels.h"
#include "tools/block/band_scales.h"
#include "tools/block/levels.h"

namespace gfc {
namespace {

// Returns the sum of the levels' magnitudes.
int64_t add_coefficients(const Part& part, const Rect& rect, const Block& block, ConstSamples prediction,
                         const PathOffer& offer, const BlockMatrix& levels) {
  const Size size{rect.width, rect.height};
  BlockMatrix coefficients;
  const auto [total, used] =
      block_kernels().dequantise(levels.values, part.plane.step_at(rect.x, rect.y), coefficients.values,
                                 {size.width, corner_up_to(size, block.last_x + block.last_y).height});
  if (part.plane.tools.has(Tool::kFineSteps))
    scale_bands(part.plane.header.band_scales, size, used, coefficients.rows(size.width));
  BlockMatrix residual;
  inverse_transform(coefficients, part.bases.basis(offer.path(0, block.graph[0])),
                    part.bases.basis(offer.path(1, block.graph[1])), {used.width, round_up(used.height, kCell)},
                    residual);
  kernels().add_residual(prediction, residual.rows(size.width), part.plane.samples.at(rect.x, rect.y), size);
  return total;
}

}  // namespace

void reconstruct_block(const Part& part, const Rect& rect, const Block& block, ConstSamples prediction,
                       const PathOffer& offer, const BlockMatrix& levels) {
  Cell cell;
  cell.log2_width = static_cast<uint8_t>(floor_log2(rect.width));
  cell.log2_height = static_cast<uint8_t>(floor_log2(rect.height));
  cell.mode = static_cast<uint8_t>(block.predictor.mode);
  cell.guidance = block.predictor.guidance;
  cell.gain_signs = (block.predictor.gains[0] < 0 ? 1 : 0) | (block.predictor.gains[1] < 0 ? 2 : 0);
  if (block.coded) {
    const int64_t total = add_coefficients(part, rect, block, prediction, offer, levels);
    const int64_t density = (32 * total) >> (cell.log2_width + cell.log2_height);
    cell.energy = static_cast<uint8_t>(1 + bit_length(static_cast<uint32_t>(std::min<int64_t>(density, 63))));
  } else {
    kernels().copy(prediction, part.plane.samples.at(rect.x, rect.y), {rect.width, rect.height});
  }
  const Rect area = cells_of(rect);
  if (part.recent != nullptr) part.plane.marks.fill(area, block.predictor.mark);
  const Window<Cell> cells = part.plane.cells.at(area.x, area.y);
  // Whole cells are written, since a later read of one would have to wait for a part of it.
  for (int y = 0; y < area.height; ++y) {
    cell.starts_block = {false, y == 0};
    std::fill_n(cells[y] + 1, area.width - 1, cell);
    cell.starts_block[0] = true;
    cells[y][0] = cell;
  }
}

}  // namespace gfc
