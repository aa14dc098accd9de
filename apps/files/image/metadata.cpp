#include "image/metadata.h"

#include <cmath>
#include <numeric>

namespace gfcapps::files {
namespace {

constexpr std::pair<std::string_view, const char*> kDescriptions[] = {
    {kCodePointsTag, "colour code points"},
    {kProfileTag, "ICC profile"},
    {kSrgbTag, "sRGB intent"},
    {kGammaTag, "gamma"},
    {kChromaticitiesTag, "chromaticities"},
    {kMasteringDisplayTag, "mastering display"},
    {kLightLevelsTag, "light levels"},
    {kSignificantBitsTag, "significant bits"},
    {kPremultipliedTag, "premultiplied alpha"},
    {kOrientationTag, "orientation"},
    {kAspectTag, "pixel aspect ratio"},
    {kDensityTag, "pixel density"},
    {kBandsTag, "extra bands"},
    {kGeographyTag, "GeoTIFF tags"},
    {kChannelNamesTag, "channel names"},
    {kAxesTag, "array's axes"},
    {kExifTag, "EXIF"},
    {kXmpTag, "XMP"},
};

bool fits_word(double value) { return value >= 1 && value <= INT32_MAX; }

std::optional<std::pair<double, double>> words_of(const Metadata& metadata, const char* tag) {
  const auto word = [&](size_t offset) -> double {
    return number_at(block_of(metadata, tag), offset, 4, std::endian::little);
  };
  if (!fits_word(word(0)) || !fits_word(word(4))) return std::nullopt;
  return std::pair(word(0), word(4));
}

void set_words(Metadata& metadata, const char* tag, double first, double second) {
  if (!fits_word(first) || !fits_word(second)) return;
  Blob& block = metadata[tag] = {};
  for (const double value : {first, second}) append_number(block, std::llround(value), 4, std::endian::little);
}

}  // namespace

const char* describe_tag(std::string_view tag) {
  for (const auto& [known, description] : kDescriptions) {
    if (tag == known) return description;
  }
  return nullptr;
}

Bytes block_of(const Metadata& metadata, const char* tag) {
  const auto found = metadata.find(tag);
  return found == metadata.end() ? Bytes() : found->second;
}

void set_block(Metadata& metadata, const char* tag, Bytes block) {
  if (!block.empty()) metadata[tag] = blob_of(block);
}

int orientation_of(const Metadata& metadata) {
  const Bytes block = block_of(metadata, kOrientationTag);
  return !block.empty() && block[0] >= 1 && block[0] <= 8 ? block[0] : 1;
}

void set_orientation(Metadata& metadata, uint64_t orientation) {
  if (orientation >= 2 && orientation <= 8) metadata[kOrientationTag] = {static_cast<uint8_t>(orientation)};
}

bool is_premultiplied(const Metadata& metadata) {
  const Bytes block = block_of(metadata, kPremultipliedTag);
  return !block.empty() && block[0] == 1;
}

int extra_bands_of(const Metadata& metadata, const PictureFormat& format) {
  const Bytes block = block_of(metadata, kBandsTag);
  const int count = block.empty() ? 0 : block[0];
  return count == format.channels() - 1 || count == format.channels() - format.colours ? count : 0;
}

std::optional<Resolution> resolution_of(const Metadata& metadata) {
  if (const auto density = words_of(metadata, kDensityTag)) return Resolution{density->first, density->second, true};
  if (const auto aspect = words_of(metadata, kAspectTag)) return Resolution{aspect->second, aspect->first};
  return std::nullopt;
}

void set_resolution(Metadata& metadata, const Resolution& resolution) {
  const auto [across, down, is_per_metre] = resolution;
  if (is_per_metre) set_words(metadata, kDensityTag, across, down);
  constexpr double kPrecision = 1000;
  if (!(across > 0 && down > 0 && across <= INT32_MAX && down <= INT32_MAX)) return;
  const double scale = kPrecision * (is_per_metre && across != std::round(across) ? 1 / kInchesToAMetre : 1);
  // The more pixels to a length down, the wider each is against its height.
  const int64_t width = std::llround(down * scale);
  const int64_t height = std::llround(across * scale);
  if (width == height) return;
  const auto common = static_cast<double>(std::gcd(width, height));
  set_words(metadata, kAspectTag, width / common, height / common);
}

}  // namespace gfcapps::files
