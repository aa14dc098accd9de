// Keeps the fully clear and fully opaque samples of a lossy alpha plane, with no syntax. Reconstruction clips, so a
// block aims at values beyond those ends, and further each time until none of them comes back inside.
#pragma once

#include "tools/block/enc/picture_encoder.h"

namespace gfc {

// As encode_plane.
void encode_alpha_plane(PictureCoder& picture, std::vector<BinWriter>& parts, const SamplePlane& source,
                        const PlaneGoal& goal, const SearchSettings& settings,
                        const std::function<void()>& on_superblock, ThreadPool& pool);

}  // namespace gfc
