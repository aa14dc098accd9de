#pragma once

#include "modes/superray/block_coder.h"
#include "modes/superray/enc/trellis.h"

namespace gfc::superray {

// Encodes the blocks of one strip. The views' samples are replaced by what a decoder makes of them.
class BlockEncoder {
 public:
  BlockEncoder(CountingWriter& writer, const LayerScope& scope)
      : writer_(writer),
        scope_(scope),
        models_(plane_models(scope.layer.channels.size(), scope.header)),
        trellises_(models_.size()) {}

  void encode(const Block& block, const Ray& ray);

  // The bits that a block would take now, and those that its error is worth. Nothing changes.
  float cost_of(const Block& block, const Ray& ray);

 private:
  CountingWriter& writer_;
  const LayerScope& scope_;
  std::vector<PlaneModel> models_;
  std::vector<Trellis> trellises_;
};

}  // namespace gfc::superray
