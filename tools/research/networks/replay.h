// Decodes the streams of a training set, and shows a trainer what the decoder sees.
#pragma once

#include <functional>
#include <string>

#include "tools/block/picture_coder.h"

namespace gfc {

// Hears of each plane after deblocking.
using Replay = std::function<void(const PlaneState&, const SamplePlane& source)>;

// Each NAME.gfc in the folder must be a lone learned picture at one step, with its source beside it as NAME.ppm.
// Others, such as screenshots, are passed over.
void replay_folder(const std::string& folder, const Replay& replay);

}  // namespace gfc
