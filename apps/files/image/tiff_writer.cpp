// One uncompressed strip after the directory, which needs no seeking and so can go to a pipe.
#include "common/failure.h"
#include "image/formats.h"
#include "image/tiff_tags.h"

namespace gfcapps::files {
void write_tiff(Context& context, const Rows& rows, Writer& writer, const Metadata& metadata) {
  const PictureFormat& format = rows.format();
  const int depth = file_depth_for(format);
  const size_t row_size = packed_row_size(format, depth);

  const int bands = extra_bands_of(metadata, format);
  TiffDirectory directory = tiff_tags_of(context, metadata);
  const auto set = [&](uint16_t tag, TIFFDataType type, uint32_t value) { directory.set(tag, type, {value}); };
  set(TIFFTAG_IMAGEWIDTH, TIFF_LONG, format.width);
  set(TIFFTAG_IMAGELENGTH, TIFF_LONG, format.height);
  directory.set(TIFFTAG_BITSPERSAMPLE, TIFF_SHORT, std::vector<uint32_t>(format.channels(), depth));
  set(TIFFTAG_COMPRESSION, TIFF_SHORT, COMPRESSION_NONE);
  set(TIFFTAG_PHOTOMETRIC, TIFF_SHORT, format.colours == 1 || bands > 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
  set(TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, format.channels());
  set(TIFFTAG_ROWSPERSTRIP, TIFF_LONG, format.height);
  set(TIFFTAG_STRIPBYTECOUNTS, TIFF_LONG, row_size * format.height);
  if (bands > 0) directory.set(TIFFTAG_EXTRASAMPLES, TIFF_SHORT, std::vector<uint32_t>(bands, EXTRASAMPLE_UNSPECIFIED));
  if (format.has_alpha && bands == 0)
    set(TIFFTAG_EXTRASAMPLES, TIFF_SHORT, is_premultiplied(metadata) ? EXTRASAMPLE_ASSOCALPHA : EXTRASAMPLE_UNASSALPHA);
  if (format.is_typed() && format.type != GFC_SAMPLE_UINT32)
    directory.set(TIFFTAG_SAMPLEFORMAT, TIFF_SHORT,
                  std::vector<uint32_t>(format.channels(), format.is_float() ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_INT));
  set(TIFFTAG_STRIPOFFSETS, TIFF_LONG, 0);
  const size_t start = serialise(directory).size();
  if (start + row_size * format.height > UINT32_MAX)
    throw UsageError(writer.name(), ": TIFF holds at most 4 GB; write PNG or PNM");
  set(TIFFTAG_STRIPOFFSETS, TIFF_LONG, start);

  write_rows(serialise(directory), format.height, row_size, writer, [&](int y, uint8_t* bytes) {
    rows.pack(y, (1 << std::min(depth, 16)) - 1, depth, std::endian::little, bytes);
  });
}

}  // namespace gfcapps::files
