// One uncompressed strip after the directory, which needs no seeking and so can go to a pipe.
#include <tiff.h>

#include <bit>

#include "image/float_samples.h"
#include "image/tiff_file.h"

namespace cli {
namespace {

struct Entry {
  uint16_t tag;
  TIFFDataType type;
  uint32_t value;  // Or where the values are, if they take more than four bytes.
  uint32_t count = 1;
};

// The header, the sample sizes that an entry has no room for, and the directory fit in this.
constexpr uint32_t kBitsOffset = 8;
constexpr uint32_t kDirectoryOffset = 16;
constexpr uint32_t kSamplesOffset = 192;

}  // namespace

void write_tiff(Picture picture, Writer& writer) {
  const PictureFormat& format = picture.format;
  const bool is_float = format.float_step > 0;
  const uint32_t size = is_float ? 4 : format.max_value > UINT8_MAX ? 2 : 1;
  if (!is_float) rescale(picture, size == 2 ? UINT16_MAX : UINT8_MAX);
  const uint32_t bits = 8 * size;
  const auto channels = static_cast<uint32_t>(format.channels());
  std::vector<Entry> entries = {
      {TIFFTAG_IMAGEWIDTH, TIFF_LONG, static_cast<uint32_t>(format.width)},
      {TIFFTAG_IMAGELENGTH, TIFF_LONG, static_cast<uint32_t>(format.height)},
      {TIFFTAG_BITSPERSAMPLE, TIFF_SHORT, channels > 2 ? kBitsOffset : bits | (channels - 1) * bits << 16, channels},
      {TIFFTAG_COMPRESSION, TIFF_SHORT, COMPRESSION_NONE},
      {TIFFTAG_PHOTOMETRIC, TIFF_SHORT, format.colours == 1 ? uint32_t{PHOTOMETRIC_MINISBLACK} : PHOTOMETRIC_RGB},
      {TIFFTAG_STRIPOFFSETS, TIFF_LONG, kSamplesOffset},
      {TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, channels},
      {TIFFTAG_ROWSPERSTRIP, TIFF_LONG, static_cast<uint32_t>(format.height)},
      {TIFFTAG_STRIPBYTECOUNTS, TIFF_LONG, static_cast<uint32_t>(picture.samples.size() * size)},
  };
  if (format.has_alpha) entries.push_back({TIFFTAG_EXTRASAMPLES, TIFF_SHORT, EXTRASAMPLE_UNASSALPHA});
  if (is_float) entries.push_back({TIFFTAG_SAMPLEFORMAT, TIFF_SHORT, SAMPLEFORMAT_IEEEFP});

  std::vector<uint8_t> bytes = {'I', 'I', TIFF_VERSION_CLASSIC, 0};
  append_little_endian(bytes, kDirectoryOffset, 4);
  while (bytes.size() < kDirectoryOffset) append_little_endian(bytes, bits, 2);
  append_little_endian(bytes, entries.size(), 2);
  for (const Entry& entry : entries) {
    append_little_endian(bytes, entry.tag, 2);
    append_little_endian(bytes, entry.type, 2);
    append_little_endian(bytes, entry.count, 4);
    append_little_endian(bytes, entry.value, 4);
  }
  bytes.resize(kSamplesOffset);
  for (const uint16_t sample : picture.samples)
    append_little_endian(bytes, is_float ? std::bit_cast<uint32_t>(float_of(sample, format)) : sample, size);
  writer.write(bytes);
}

}  // namespace cli
