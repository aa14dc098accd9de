#include "views/transfer.h"

#include "image/rgb_planes.h"

namespace cli {
namespace {

// The commonest format, for which it pays to give the library planes.
bool is_byte_rgb(const PictureFormat& format) { return format.channels() == 3 && format.sample_size() == 1; }

Rows rows_of_channels(const PictureFormat& format, gfcpp::PushedView view, int first_channel) {
  if (is_byte_rgb(format)) {
    return {format, [=](int y, uint8_t* bytes) {
              const auto planes = std::make_unique_for_overwrite<uint8_t[]>(format.row_size());
              for (int channel = 0; channel < 3; ++channel)
                view.get_row(channel, y, &planes[channel * format.width], 1);
              join_rgb(planes.get(), format.width, bytes);
            }};
  }
  return {format, [=](int y, uint8_t* bytes) {
            const auto fetch = [&](auto* samples) {
              for (int channel = 0; channel < format.channels(); ++channel)
                view.get_row(first_channel + channel, y, samples + channel, format.channels());
            };
            format.sample_size() == 1 ? fetch(bytes) : fetch(reinterpret_cast<uint16_t*>(bytes));
          }};
}

}  // namespace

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
  constexpr size_t kLargestCopy = 32 << 20;
  if (is_byte_rgb(format) && format.size() <= kLargestCopy) {
    const auto planes = std::make_unique_for_overwrite<uint8_t[]>(format.size());
    split_rgb(raster.row_bytes(0), format.pixels(), planes.get());
    for (int channel = 0; channel < 3; ++channel)
      view.set_channel(first_channel + channel, &planes[channel * format.pixels()], 1, format.width);
    return;
  }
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

Rows rows_of_view(const gfcpp::DescriptionRef& description, gfcpp::PushedView view) {
  const PictureFormat format = format_of(description);
  const std::optional<YuvFormat> yuv = yuv_format_of(description);
  if (!yuv) return rows_of_channels(format, view, 0);
  Raster raster(format);
  std::vector<uint16_t> chroma[2];
  for (int channel = 0; channel < format.channels(); ++channel) {
    if (channel == 1 || channel == 2) {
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
  convert_to_rgb(*yuv, chroma[0], chroma[1], raster);
  return raster;
}

PictureFormat attached_format_of(const gfcpp::DescriptionRef& description) {
  return {.width = description.get(GFC_WIDTH),
          .height = description.get(GFC_HEIGHT),
          .colours = 1,
          .max_value = description.get(GFC_ATTACHED_MAX_VALUE),
          .float_step = description.get(GFC_DEPTH_FLOAT_STEP)};
}

Rows rows_of_attached_depth(const gfcpp::DescriptionRef& description, gfcpp::PushedView view) {
  return rows_of_channels(attached_format_of(description), view, format_of(description).channels());
}

}  // namespace cli
