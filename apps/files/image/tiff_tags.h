// What the directories of a TIFF file say beside its samples: which page is the picture, and its metadata.
#pragma once

#include "image/leftovers.h"
#include "image/metadata.h"
#include "image/tiff_directory.h"

namespace gfcapps::files {

struct TiffPicture {
  int page = 0;
  Metadata metadata;
  // The bytes of the header, the directory and its values. Nothing if the file has other images, whose bytes are
  // unknown.
  std::optional<uint64_t> structure_size;
  bool lists_extra_samples = false;
};

// Refuses a file of several pictures. Masks, previews and the tags that are not carried go to `leftovers`.
TiffPicture find_tiff_picture(Input& input, Leftovers& leftovers);

// The tags that state the metadata.
TiffDirectory tiff_tags_of(Context& context, const Metadata& metadata);

}  // namespace gfcapps::files
