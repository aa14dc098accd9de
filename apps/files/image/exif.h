#pragma once

#include "image/metadata.h"
#include "image/tiff_directory.h"

namespace gfcapps::files {

// What JPEG puts before an EXIF block, and some writers of PNG too.
constexpr std::string_view kExifPrefix("Exif\0\0", 6);

constexpr char kMovedMakerNote[] = "the MakerNote of the EXIF had to move, so the offsets in it may no longer hold";

// Empty if the bytes are no TIFF.
TiffDirectory first_directory(Context& context, Bytes exif, const TiffDirectoryReader::Filter& is_wanted);

// Stores the block, and the orientation that it states. Returns false if it is none, or not the first.
bool set_exif(Context& context, Metadata& metadata, Bytes block);
// The block to write, which states the metadata's orientation. Empty if there is nothing to say.
Blob exif_with_orientation(Context& context, const Metadata& metadata);

// Whether a tag of a first directory is a note on the picture, rather than on how its file holds it.
bool is_note(uint16_t tag);
TiffDirectory notes_of(Context& context, Bytes exif);

}  // namespace gfcapps::files
