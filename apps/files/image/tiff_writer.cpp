// One uncompressed strip after the directory, which needs no seeking and so can go to a pipe.
#include <cmath>

#include "common/failure.h"
#include "image/exif.h"
#include "image/float_samples.h"
#include "image/formats.h"

namespace gfcapps::files {
namespace {

// In inches where that gives whole numbers, as it does for most pictures.
void add_resolution(const Resolution& resolution, TiffDirectory& directory) {
  const auto per_inch = [](double per_metre) { return std::round(per_metre / kInchesToAMetre); };
  const auto is_whole = [&](double per_metre) {
    return std::round(per_inch(per_metre) * kInchesToAMetre) == per_metre;
  };
  const uint32_t unit = !resolution.is_per_metre                                   ? RESUNIT_NONE
                        : is_whole(resolution.across) && is_whole(resolution.down) ? RESUNIT_INCH
                                                                                   : RESUNIT_CENTIMETER;
  directory.set(TIFFTAG_RESOLUTIONUNIT, TIFF_SHORT, {unit});
  for (const auto& [tag, value] :
       {std::pair(TIFFTAG_XRESOLUTION, resolution.across), {TIFFTAG_YRESOLUTION, resolution.down}}) {
    directory.set(tag, TIFF_RATIONAL,
                  {static_cast<uint32_t>(unit == RESUNIT_INCH ? per_inch(value) : value),
                   unit == RESUNIT_CENTIMETER ? 100U : 1U});
  }
}

TiffDirectory directory_of(Context& context, const Metadata& metadata) {
  TiffDirectory directory = notes_of(context, block_of(metadata, kExifTag));
  if (const uint32_t orientation = orientation_of(metadata); orientation != 1)
    directory.set(TIFFTAG_ORIENTATION, TIFF_SHORT, {orientation});
  if (const Bytes profile = block_of(metadata, kProfileTag); !profile.empty())
    directory.entries[TIFFTAG_ICCPROFILE] = {TIFF_UNDEFINED, blob_of(profile)};
  if (const Bytes xmp = block_of(metadata, kXmpTag); !xmp.empty())
    directory.entries[TIFFTAG_XMLPACKET] = {TIFF_BYTE, blob_of(xmp)};
  if (const auto resolution = resolution_of(metadata)) add_resolution(*resolution, directory);
  return directory;
}

}  // namespace

void write_tiff(Context& context, const Rows& rows, Writer& writer, const Metadata& metadata) {
  const PictureFormat& format = rows.format();
  const bool is_float = format.float_step > 0;
  const int depth = is_float ? 32 : file_depth_for(format);
  const size_t row_size = packed_row_size(format, depth);

  TiffDirectory directory = directory_of(context, metadata);
  const auto set = [&](uint16_t tag, TIFFDataType type, uint32_t value) { directory.set(tag, type, {value}); };
  set(TIFFTAG_IMAGEWIDTH, TIFF_LONG, format.width);
  set(TIFFTAG_IMAGELENGTH, TIFF_LONG, format.height);
  directory.set(TIFFTAG_BITSPERSAMPLE, TIFF_SHORT, std::vector<uint32_t>(format.channels(), depth));
  set(TIFFTAG_COMPRESSION, TIFF_SHORT, COMPRESSION_NONE);
  set(TIFFTAG_PHOTOMETRIC, TIFF_SHORT, format.colours == 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
  set(TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, format.channels());
  set(TIFFTAG_ROWSPERSTRIP, TIFF_LONG, format.height);
  set(TIFFTAG_STRIPBYTECOUNTS, TIFF_LONG, row_size * format.height);
  if (format.has_alpha)
    set(TIFFTAG_EXTRASAMPLES, TIFF_SHORT, is_premultiplied(metadata) ? EXTRASAMPLE_ASSOCALPHA : EXTRASAMPLE_UNASSALPHA);
  if (is_float) set(TIFFTAG_SAMPLEFORMAT, TIFF_SHORT, SAMPLEFORMAT_IEEEFP);
  set(TIFFTAG_STRIPOFFSETS, TIFF_LONG, 0);
  const size_t start = serialise(directory).size();
  if (start + row_size * format.height > UINT32_MAX)
    throw UsageError(writer.name(), ": TIFF holds at most 4 GB; write PNG or PNM");
  set(TIFFTAG_STRIPOFFSETS, TIFF_LONG, start);

  write_rows(serialise(directory), format.height, row_size, writer, [&](int y, uint8_t* bytes) {
    is_float ? pack_floats(rows, y, bytes) : rows.pack(y, (1 << depth) - 1, depth, std::endian::little, bytes);
  });
}

}  // namespace gfcapps::files
