// What a view can learn, before it is coded, from the originals of views that will be predicted from it.
#pragma once

#include "tools/block/enc/search_settings.h"
#include "tools/views/enc/scene_analysis.h"

namespace gfc {

struct Dependant {
  Picture picture;
  Parallax parallax;
};

// The view's disparities, from its dependants. They come nearest first; `lambda` is theirs.
std::vector<DisparityRun> match_dependants(const SamplePlane& luma, std::span<const Dependant> dependants,
                                           DisparityRange range, double lambda, const SearchSettings& settings);

// Warps each dependant's colour planes into the view's place.
void align_dependants(std::span<Dependant> dependants, std::span<const DisparityRun> runs, const ImageFormat& format,
                      ThreadPool& pool);

// Moves the view towards its aligned dependants, which together weigh `pull` against its 1. What it alone has,
// such as noise, costs bits and then misleads them. Returns, for each superblock, the share of an error in it
// that the dependants would keep.
Plane<float> blend_dependants(Picture& view, std::span<const Dependant> dependants, const ImageFormat& format,
                              double pull, double lambda);

}  // namespace gfc
