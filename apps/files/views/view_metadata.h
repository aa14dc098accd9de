// Between the metadata of each view's image file and the blocks of a description.
#pragma once

#include "common/description.h"
#include "common/grid.h"
#include "image/metadata.h"

namespace gfcapps::files {

// What the views share is held once.
class ViewMetadata {
 public:
  ViewMetadata() = default;
  ViewMetadata(const gfcpp::DescriptionRef& description, const Layout& layout);

  // In order of position. `file` is for messages.
  void add(uint32_t position, const std::string& file, Metadata metadata);
  // `strip` leaves out EXIF and XMP.
  void store(bool strip, DescriptionEditor description) const;

  void keep_only(const char* tag);

  const Metadata& shared() const { return shared_; }
  Metadata of_view(uint32_t position) const;

 private:
  Metadata shared_;
  std::map<uint32_t, Metadata> own_;
};

}  // namespace gfcapps::files
