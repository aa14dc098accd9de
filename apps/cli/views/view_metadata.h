// Between the metadata of each view's image file and the blocks of a description.
#pragma once

#include "gfc/gfc.hpp"
#include "image/metadata.h"
#include "views/grid.h"

namespace cli {

// What the views share is held once.
class ViewMetadata {
 public:
  ViewMetadata() = default;
  ViewMetadata(const gfcpp::DescriptionRef& description, const Layout& layout);

  // In order of position. `file` is for messages.
  void add(uint32_t position, const std::string& file, Metadata metadata);
  // `strip` leaves out EXIF and XMP.
  void store(bool strip, gfcpp::Description& description) const;

  const Metadata& shared() const { return shared_; }
  Metadata of_view(uint32_t position) const;

 private:
  Metadata shared_;
  std::map<uint32_t, Metadata> own_;
};

}  // namespace cli
