// What a picture says beside its samples, under the tags and with the payloads of spec/metadata.md.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "common/bytes.h"
#include "common/picture.h"

namespace gfcapps::files {

using Metadata = std::map<std::string, Blob>;

// Four bytes as in PNG's cICP. A .gfc file has no such tag: it holds these as properties of the description.
constexpr char kCodePointsTag[] = "cicp";
constexpr char kProfileTag[] = "iccp";
constexpr char kSrgbTag[] = "srgb";
constexpr char kGammaTag[] = "gama";
constexpr char kChromaticitiesTag[] = "chrm";
constexpr char kMasteringDisplayTag[] = "mdcv";
constexpr char kLightLevelsTag[] = "clli";
constexpr char kSignificantBitsTag[] = "sbit";
constexpr char kPremultipliedTag[] = "prem";
constexpr char kOrientationTag[] = "ornt";
constexpr char kAspectTag[] = "pasp";
constexpr char kDensityTag[] = "dens";
constexpr char kBandsTag[] = "band";
constexpr char kGeographyTag[] = "geot";
constexpr char kChannelNamesTag[] = "chan";
constexpr char kAxesTag[] = "axes";
constexpr char kExifTag[] = "exif";
constexpr char kXmpTag[] = "xmp ";

// "ICC profile", say. Null for a tag that is not one of those above.
const char* describe_tag(std::string_view tag);

// Empty if there is none.
Bytes block_of(const Metadata& metadata, const char* tag);
// Leaves out an empty block.
void set_block(Metadata& metadata, const char* tag, Bytes block);

// From 1 to 8.
int orientation_of(const Metadata& metadata);
void set_orientation(Metadata& metadata, uint64_t orientation);
bool is_premultiplied(const Metadata& metadata);
// How many of the last channels are neither colour nor alpha.
int extra_bands_of(const Metadata& metadata, const PictureFormat& format);

// Pixels to a metre, or to an unknown length, which gives only their shape.
struct Resolution {
  double across = 0;
  double down = 0;
  bool is_per_metre = false;
};
constexpr double kInchesToAMetre = 1 / 0.0254;

std::optional<Resolution> resolution_of(const Metadata& metadata);
// Ignores figures that make no sense.
void set_resolution(Metadata& metadata, const Resolution& resolution);

}  // namespace gfcapps::files
