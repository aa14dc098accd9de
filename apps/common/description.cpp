#include "common/description.h"

namespace gfcapps {
namespace {

void check(gfc_result result) {
  if (result != GFC_OK) throw gfcpp::Error(result, std::string("describing the views: ") + gfc_result_name(result));
}

}  // namespace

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
          .max_value =
              description.get(GFC_SAMPLE_TYPE) == GFC_SAMPLE_UNSIGNED ? description.get(GFC_MAX_VALUE) : UINT16_MAX,
          .float_step = description.get(GFC_DEPTH) == GFC_DEPTH_ONLY ? description.get(GFC_DEPTH_FLOAT_STEP) : 0,
          .type = static_cast<gfc_sample_type>(description.get(GFC_SAMPLE_TYPE))};
}

std::optional<YuvFormat> yuv_format_of(const gfcpp::DescriptionRef& description) {
  if (description.get(GFC_COLOUR_MODEL) != GFC_YUV) return std::nullopt;
  return YuvFormat{.shift_x = description.get(GFC_CHROMA_SHIFT_X),
                   .shift_y = description.get(GFC_CHROMA_SHIFT_Y),
                   .matrix = description.get(GFC_MATRIX),
                   .range = description.get(GFC_RANGE),
                   .chroma_position = description.get(GFC_CHROMA_POSITION)};
}

PictureFormat attached_format_of(const gfcpp::DescriptionRef& description) {
  const auto side = [&](gfc_property own, gfc_property of_view) {
    return description.get(description.get(own) > 0 ? own : of_view);
  };
  const auto type = static_cast<gfc_sample_type>(description.get(GFC_ATTACHED_SAMPLE_TYPE));
  return {.width = side(GFC_ATTACHED_WIDTH, GFC_WIDTH),
          .height = side(GFC_ATTACHED_HEIGHT, GFC_HEIGHT),
          .colours = 1,
          .max_value = type == GFC_SAMPLE_UNSIGNED ? description.get(GFC_ATTACHED_MAX_VALUE) : UINT16_MAX,
          .float_step = description.get(GFC_DEPTH_FLOAT_STEP),
          .type = type};
}

void DescriptionEditor::set_attached_shape(const PictureFormat& format, const std::vector<uint32_t>& lacking) const {
  set(GFC_DEPTH, GFC_DEPTH_ATTACHED);
  set(GFC_DEPTH_FLOAT_STEP, format.float_step);
  set(GFC_ATTACHED_MAX_VALUE, format.max_value);
  set(GFC_ATTACHED_SAMPLE_TYPE, format.type);
  set(GFC_ATTACHED_WIDTH, format.width);
  set(GFC_ATTACHED_HEIGHT, format.height);
  for (const uint32_t position : lacking) check(gfc_description_set_has_depth(description_, position, 0));
}

void DescriptionEditor::set(gfc_property property, int64_t value) const {
  check(gfc_description_set(description_, property, value));
}

void DescriptionEditor::set(gfc_real_property property, double value) const {
  check(gfc_description_set_real(description_, property, value));
}

void DescriptionEditor::set_metadata(const char* tag, gfcpp::Bytes data) const {
  check(gfc_description_set_metadata(description_, tag, data.data(), data.size()));
}

void DescriptionEditor::set_timing(const gfcpp::Timing& timing) const {
  check(gfc_description_set_timing(description_, timing.numerator, timing.denominator, timing.timestamps.data(),
                                   timing.timestamps.size(), timing.last_duration));
}

void DescriptionEditor::set_shape(const PictureFormat& format, const Layout& layout) const {
  set(GFC_WIDTH, format.width);
  set(GFC_HEIGHT, format.height);
  set(GFC_COLOUR_MODEL, format.colours == 1 ? GFC_GREY : GFC_RGB);
  set(GFC_HAS_ALPHA, format.has_alpha ? 1 : 0);
  set(GFC_MAX_VALUE, format.max_value);
  set(GFC_SAMPLE_TYPE, format.type);
  set(GFC_ROWS, layout.grid.rows);
  set(GFC_COLUMNS, layout.grid.columns);
  set(GFC_SLABS, layout.grid.slabs);
  for (const uint32_t position : layout.gaps()) check(gfc_description_set_present(description_, position, 0));
  if (format.float_step == 0) return;
  set(GFC_DEPTH, GFC_DEPTH_ONLY);
  set(GFC_DEPTH_FLOAT_STEP, format.float_step);
}

gfcpp::Description make_description(const PictureFormat& format, const Layout& layout) {
  gfcpp::Description description;
  DescriptionEditor(description).set_shape(format, layout);
  return description;
}

}  // namespace gfcapps
