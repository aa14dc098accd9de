#include "image/exif.h"

namespace gfcapps::files {
namespace {

void copy_orientation(Context& context, Bytes exif, Metadata& metadata) {
  const auto is_orientation = [](uint16_t tag) { return tag == TIFFTAG_ORIENTATION; };
  set_orientation(metadata, first_directory(context, exif, is_orientation).number(TIFFTAG_ORIENTATION));
}

}  // namespace

TiffDirectory first_directory(Context& context, Bytes exif, const TiffDirectoryReader::Filter& is_wanted) {
  Input input(context, "an EXIF block", blob_of(exif));
  TiffDirectoryReader reader(input);
  return reader.at_end() ? TiffDirectory() : reader.next(is_wanted);
}

bool set_exif(Context& context, Metadata& metadata, Bytes block) {
  if (text_of(block).starts_with(kExifPrefix)) block = block.subspan(kExifPrefix.size());
  if (!is_tiff(block) || metadata.contains(kExifTag)) return false;
  set_block(metadata, kExifTag, block);
  copy_orientation(context, block, metadata);
  return true;
}

Blob exif_with_orientation(Context& context, const Metadata& metadata) {
  const Bytes block = block_of(metadata, kExifTag);
  Metadata stated;
  copy_orientation(context, block, stated);
  if (orientation_of(stated) == orientation_of(metadata)) return is_tiff(block) ? blob_of(block) : Blob();
  TiffDirectory notes = notes_of(context, block);
  notes.set(TIFFTAG_ORIENTATION, TIFF_SHORT, {static_cast<uint32_t>(orientation_of(metadata))});
  if (notes.moves_maker_note()) context.note(kMovedMakerNote);
  return serialise(notes);
}

bool is_note(uint16_t tag) {
  constexpr uint16_t kNotes[] = {TIFFTAG_IMAGEDESCRIPTION, TIFFTAG_MAKE,     TIFFTAG_MODEL,
                                 TIFFTAG_SOFTWARE,         TIFFTAG_DATETIME, TIFFTAG_ARTIST,
                                 TIFFTAG_COPYRIGHT,        TIFFTAG_EXIFIFD,  TIFFTAG_GPSIFD};
  return std::ranges::find(kNotes, tag) != std::end(kNotes);
}

TiffDirectory notes_of(Context& context, Bytes exif) { return first_directory(context, exif, is_note); }

}  // namespace gfcapps::files
