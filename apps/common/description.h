// Between a description of libgfc and the formats and grids that the apps compute with.
#pragma once

#include <optional>

#include "common/grid.h"
#include "common/picture.h"
#include "gfc/gfc.hpp"

namespace gfcapps {

// The fields have the meaning of the properties in gfc.h.
struct YuvFormat {
  int shift_x = 0;
  int shift_y = 0;
  int matrix = 2;
  int range = 0;
  int chroma_position = 0;

  int chroma_width(int width) const { return (width + shift_x) >> shift_x; }
  int chroma_height(int height) const { return (height + shift_y) >> shift_y; }
};

Layout layout_of(const gfcpp::DescriptionRef& description);
// Of a view as an image: YUV counts as RGB, and attached depth is left out.
PictureFormat format_of(const gfcpp::DescriptionRef& description);
PictureFormat attached_format_of(const gfcpp::DescriptionRef& description);
std::optional<YuvFormat> yuv_format_of(const gfcpp::DescriptionRef& description);

// Changes a description that someone else owns.
class DescriptionEditor {
 public:
  explicit DescriptionEditor(gfc_description* description) : description_(description) {}
  DescriptionEditor(gfcpp::Description& owner) : description_(owner.handle()) {}

  void set(gfc_property property, int64_t value) const;
  void set(gfc_real_property property, double value) const;
  void set_metadata(const char* tag, gfcpp::Bytes data) const;
  void set_timing(const gfcpp::Timing& timing) const;
  void set_attached_shape(const PictureFormat& format, const std::vector<uint32_t>& lacking) const;
  // A float step makes it a description of depth maps.
  void set_shape(const PictureFormat& format, const Layout& layout) const;

 private:
  gfc_description* description_;
};

gfcpp::Description make_description(const PictureFormat& format, const Layout& layout = {{}, {0}});

}  // namespace gfcapps
