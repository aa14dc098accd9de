// What a view can learn, before it is coded, from the originals of views that will be predicted from it.
#pragma once

#include "lightfield/scene_analysis.h"
#include "picture/search_settings.h"

namespace gfc {

struct Follower {
  Picture picture;
  Parallax parallax;
};

// The view's disparities, from its followers. They come nearest first; `lambda` is theirs.
std::vector<DisparityRun> match_followers(const SamplePlane& luma, std::span<const Follower> followers,
                                          DisparityRange range, double lambda, const SearchSettings& settings);

// Warps each follower's colour planes into the view's place.
void align_followers(std::span<Follower> followers, std::span<const DisparityRun> runs, const ImageFormat& format,
                     ThreadPool& pool);

// Moves the view towards its aligned followers, which together weigh `pull` against its 1. What it alone has,
// such as noise, costs bits and then misleads them. Returns, for each superblock, the share of an error in it
// that the followers would keep.
Plane<float> blend_followers(Picture& view, std::span<const Follower> followers, const ImageFormat& format, double pull,
                             double lambda);

}  // namespace gfc
