// Decodes the streams of a training set, and shows a trainer what the decoder sees.
#pragma once

#include <functional>
#include <string>

#include "tools/block/block_predictor.h"
#include "tools/block/picture_coder.h"

namespace gfc {

struct ReplayedBlock {
  const Part& part;
  const Site& site;
  const Block& block;
  ConstSamples prediction;
  const PathOffer& offer;
  const BlockMatrix& levels;
};

struct Replay {
  std::function<void(const ReplayedBlock&)> on_block;
  // After deblocking, with the plane's source and its blocks' predictions.
  std::function<void(const PlaneState&, const SamplePlane& source, const SamplePlane& predictions)> on_plane;
};

// Each NAME.gfc in the folder must be a lone picture at one step, with its source beside it as NAME.ppm.
// Screenshots are passed over.
void replay_folder(const std::string& folder, const Replay& replay);

}  // namespace gfc
