#include "super_ray_streams.h"

#include "occlusion.h"
#include "packets.h"

namespace gfc_test {

std::vector<Stream> super_ray_streams() {
  const auto in_mode = [](gfc_mode mode, double qp) { return Options{{GFC_ENCODER_MODE, mode}, {GFC_ENCODER_QP, qp}}; };
  const Options separable = in_mode(GFC_MODE_SUPERRAY, 10);
  const Options joint = in_mode(GFC_MODE_SUPERRAY_JOINT, 10);
  return {
      {"superray-rgb", "RGB views with an occlusion", encode(occluding_field({20, 15, GFC_RGB}, {2, 3}), separable)},
      {"superray-9x9", "a full pane, with zones", encode(light_field({7, 6}, {9, 9}, {0.3, -0.3}), separable)},
      {"superray-panes", "panes in a long row, two slabs and gaps",
       encode(light_field({6, 5}, {1, 11, 2, {2, 12}}), in_mode(GFC_MODE_SUPERRAY, 30))},
      {"superray-cut", "a unit that is cut after the first view, and holds one of its panes",
       cut_after(encode(light_field({6, 5}, {1, 3, 2}), in_mode(GFC_MODE_SUPERRAY, 30)), 1)},
      {"superray-yuv420-alpha", "two layers, in 10 bits",
       encode(light_field({13, 9, GFC_YUV, 1023, true, 1, 1}, {2, 2}, {2, 2}), separable)},
      {"superray-noise-16", "one view of 16-bit noise at the finest step",
       encode(picture({12, 9, GFC_GREY, 65535}, noise), in_mode(GFC_MODE_SUPERRAY, 0))},
      {"superray-joint", "joint blocks around an occlusion", encode(occluding_field({24, 20}, {3, 3}), joint)},
      {"superray-joint-depth", "attached depth",
       encode_with_depth(light_field({12, 8, GFC_RGB}, {1, 3}, {2, 2}),
                         depth_maps({12, 8, GFC_GREY, 9999}, {1, 3}, 0.2), joint)},
  };
}

}  // namespace gfc_test
