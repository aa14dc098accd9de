#include "vq_streams.h"

#include "objects.h"

namespace gfc_test {

std::vector<Stream> vq_streams() {
  const auto of = [](const Content& content, double psnr, int dictionaries = 4) {
    return encode(
        content, {{GFC_ENCODER_MODE, GFC_MODE_VQ}, {GFC_ENCODER_PSNR, psnr}, {GFC_ENCODER_DICTIONARIES, dictionaries}});
  };
  Content slabs = light_field({9, 8}, {2, 2, 4, {0, 4, 5, 6, 7}});
  const Content objects = object_field(slabs.format, slabs.layout, {200});
  for (const uint32_t position : {8, 9, 10}) slabs.views[position] = objects.views.at(position);
  for (const uint32_t position : {11, 12, 13, 14, 15}) std::ranges::fill(slabs.views[position][0], 200);
  const Content colour = object_field({16, 12, GFC_RGB}, {1, 3}, {0, 0, 0});
  return {
      {"vq-masked", "a flat background, odd sides, and shared dictionaries",
       of(object_field({23, 19, GFC_RGB}, {3, 3}, {0, 0, 255}), 30)},
      {"vq-alpha", "a transparent background and soft edges",
       of(object_field({20, 16, GFC_RGB, 255, true}, {2, 2}, {9, 8, 7, 0}), 32, 1)},
      {"vq-grey-alpha-1000", "samples of two bytes",
       of(object_field({15, 14, GFC_GREY, 1000, true}, {1, 2}, {0, 0}), 34, 1)},
      {"vq-rgb-16", "16-bit RGB with no background", of(light_field({11, 9, GFC_RGB, 65535}, {2, 1}), 28, 1)},
      {"vq-noise", "full lists of followers, and long steps", of(picture({96, 64}, noise), 18)},
      {"vq-one-pixel", "no object at all", of(picture({1, 1, GFC_RGB}), 30)},
      {"vq-one-entry", "indices of no bits", of(picture({7, 5}, noise), 1)},
      {"vq-slabs", "slabs with a gap, with no views, with an empty view, and with only empty views", of(slabs, 30, 2)},
      {"vq-depth", "attached depth",
       encode_with_depth(colour, depth_maps({16, 12, GFC_GREY, 9999}, {1, 3}, 0.2),
                         {{GFC_ENCODER_MOS, 0.5}, {GFC_ENCODER_DICTIONARIES, 1}})},
  };
}

}  // namespace gfc_test
