// What a view can learn, before it is coded, from the originals of views that will be predicted from it.
#pragma once

#include "lightfield/scene_analysis.h"

namespace gfc {

struct Follower {
  Picture picture;
  Parallax parallax;
};

// Warps each follower's colour planes into the view's place. They come nearest first; `lambda` is theirs.
void align_followers(const Picture& view, std::span<Follower> followers, const ImageFormat& format,
                     DisparityRange range, double lambda);

// Moves the view towards its aligned followers, which together weigh `pull` against its 1. What it alone has,
// such as noise, costs bits and then misleads them. Returns, for each superblock, the share of an error in it
// that the followers would keep.
Plane<float> blend_followers(Picture& view, std::span<const Follower> followers, const ImageFormat& format, double pull,
                             double lambda);

}  // namespace gfc
