#include "views/transfer.h"

namespace cli {

gfcpp::Description make_description(const PictureFormat& format, const Layout& layout) {
  gfcpp::Description description;
  description.set(GFC_WIDTH, format.width);
  description.set(GFC_HEIGHT, format.height);
  description.set(GFC_COLOUR_MODEL, format.colours == 1 ? GFC_GREY : GFC_RGB);
  description.set(GFC_HAS_ALPHA, format.has_alpha ? 1 : 0);
  description.set(GFC_MAX_VALUE, format.max_value);
  description.set(GFC_ROWS, layout.grid.rows);
  description.set(GFC_COLUMNS, layout.grid.columns);
  description.set(GFC_SLABS, layout.grid.slabs);
  for (const uint32_t position : layout.gaps()) description.set_present(position, false);
  return description;
}

void fill_view(const Raster& raster, gfcpp::PulledView view, int first_channel) {
  const PictureFormat& format = raster.format();
  raster.with_row(0, [&](const auto* samples) {
    for (int channel = 0; channel < format.channels(); ++channel)
      view.set_channel(first_channel + channel, samples + channel, format.channels(), format.row_samples());
  });
}

Layout layout_of(const gfcpp::DescriptionRef& description) {
  Layout layout = {{description.get(GFC_ROWS), description.get(GFC_COLUMNS), description.get(GFC_SLABS)}, {}};
  for (uint32_t position = 0; position < layout.grid.positions(); ++position) {
    if (description.is_present(position)) layout.present.push_back(position);
  }
  return layout;
}

PictureFormat format_of(const gfcpp::DescriptionRef& description) {
  return {.width = description.get(GFC_WIDTH),
          .height = description.get(GFC_HEIGHT),
          .colours = description.get(GFC_COLOUR_MODEL) == GFC_GREY ? 1 : 3,
          .has_alpha = description.get(GFC_HAS_ALPHA) != 0,
          .max_value = description.get(GFC_MAX_VALUE),
          .float_step = description.get(GFC_DEPTH) == GFC_DEPTH_ONLY ? description.get(GFC_DEPTH_FLOAT_STEP) : 0};
}

std::optional<YuvFormat> yuv_format_of(const gfcpp::DescriptionRef& description) {
  if (description.get(GFC_COLOUR_MODEL) != GFC_YUV) return std::nullopt;
  return YuvFormat{.shift_x = description.get(GFC_CHROMA_SHIFT_X),
                   .shift_y = description.get(GFC_CHROMA_SHIFT_Y),
                   .matrix = description.get(GFC_MATRIX),
                   .range = description.get(GFC_RANGE),
                   .chroma_position = description.get(GFC_CHROMA_POSITION)};
}

Raster take_view(const gfcpp::DescriptionRef& description, gfcpp::PushedView view) {
  Raster raster(format_of(description));
  const PictureFormat& format = raster.format();
  const std::optional<YuvFormat> yuv = yuv_format_of(description);
  std::vector<uint16_t> chroma[2];
  for (int channel = 0; channel < format.channels(); ++channel) {
    if (yuv && (channel == 1 || channel == 2)) {
      std::vector<uint16_t>& plane = chroma[channel - 1];
      const size_t width = yuv->chroma_width(format.width);
      plane.resize(width * yuv->chroma_height(format.height));
      view.get_channel(channel, plane.data(), 1, width);
    } else {
      raster.with_row(0, [&](auto* samples) {
        view.get_channel(channel, samples + channel, format.channels(), format.row_samples());
      });
    }
  }
  if (yuv) convert_to_rgb(*yuv, chroma[0], chroma[1], raster);
  return raster;
}

PictureFormat attached_format_of(const gfcpp::DescriptionRef& description) {
  return {.width = description.get(GFC_WIDTH),
          .height = description.get(GFC_HEIGHT),
          .colours = 1,
          .max_value = description.get(GFC_ATTACHED_MAX_VALUE),
          .float_step = description.get(GFC_DEPTH_FLOAT_STEP)};
}

Raster take_attached_depth(const gfcpp::DescriptionRef& description, gfcpp::PushedView view) {
  Raster depth(attached_format_of(description));
  depth.with_row(
      0, [&](auto* samples) { view.get_channel(format_of(description).channels(), samples, 1, depth.format().width); });
  return depth;
}

}  // namespace cli
