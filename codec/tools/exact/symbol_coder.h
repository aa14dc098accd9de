#pragma once

#include <optional>
#include <span>
#include <vector>

#include "tools/exact/bit_model.h"
#include "tools/exact/canvas.h"
#include "tools/exact/contour_contexts.h"
#include "tools/exact/distribution.h"
#include "tools/exact/palette_model.h"
#include "tools/exact/plane_tools.h"

namespace gfc::exact {

// Codes a symbol as answers to "is it beyond this threshold?": first the side of the prediction, then strides outwards
// until the symbol is enclosed, then halvings.
class SymbolCoder {
 public:
  SymbolCoder(const Canvas& canvas, const PlaneTools& tools, int max_symbol);

  // Returns the symbol that the decoder gets. `refused` are different symbols that it is known not to be.
  int code(BitCoder& coder, int symbol, const int32_t* here, const Distribution& distribution,
           std::span<const int> refused);

 private:
  using Masses = std::array<int, BitModel::kMaxLogits>;

  struct Exclusion {
    int symbol;
    Masses masses;
  };

  void exclude(std::span<const int> symbols, const Distribution& distribution);
  Masses less_exclusions(Masses masses, int up_to) const;
  int search(BitCoder& coder, int symbol, const Distribution& distribution);
  Masses masses_up_to(int symbol, const Distribution& distribution) const;

  PlaneTools tools_;
  int max_symbol_;
  int logit_count_;
  ContourContexts contours_;
  std::optional<PaletteModel> palette_;
  std::vector<Exclusion> exclusions_;
  BitModel model_;
};

}  // namespace gfc::exact
