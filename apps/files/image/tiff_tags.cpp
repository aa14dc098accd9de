#include "image/tiff_tags.h"

#include <cmath>

#include "common/failure.h"
#include "image/exif.h"

namespace gfcapps::files {
namespace {

// They say how the samples lie in the file, or follow from them.
constexpr uint16_t kStructure[] = {
    TIFFTAG_SUBFILETYPE,       TIFFTAG_OSUBFILETYPE,     TIFFTAG_IMAGEWIDTH,       TIFFTAG_IMAGELENGTH,
    TIFFTAG_BITSPERSAMPLE,     TIFFTAG_COMPRESSION,      TIFFTAG_PHOTOMETRIC,      TIFFTAG_FILLORDER,
    TIFFTAG_STRIPOFFSETS,      TIFFTAG_SAMPLESPERPIXEL,  TIFFTAG_ROWSPERSTRIP,     TIFFTAG_STRIPBYTECOUNTS,
    TIFFTAG_PLANARCONFIG,      TIFFTAG_GROUP3OPTIONS,    TIFFTAG_GROUP4OPTIONS,    TIFFTAG_PREDICTOR,
    TIFFTAG_COLORMAP,          TIFFTAG_TILEWIDTH,        TIFFTAG_TILELENGTH,       TIFFTAG_TILEOFFSETS,
    TIFFTAG_TILEBYTECOUNTS,    TIFFTAG_EXTRASAMPLES,     TIFFTAG_SAMPLEFORMAT,     TIFFTAG_JPEGTABLES,
    TIFFTAG_YCBCRCOEFFICIENTS, TIFFTAG_YCBCRSUBSAMPLING, TIFFTAG_YCBCRPOSITIONING, TIFFTAG_REFERENCEBLACKWHITE};
constexpr uint16_t kDisplay[] = {TIFFTAG_ORIENTATION, TIFFTAG_ICCPROFILE,  TIFFTAG_XMLPACKET,
                                 TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION, TIFFTAG_RESOLUTIONUNIT};
// GeoTIFF's scale, tie points, transformation and three tags of keys; GDAL's metadata and its value for no data.
constexpr uint16_t kGeography[] = {33550, 33922, 34264, 34735, 34736, 34737, 42112, 42113};
constexpr uint32_t kChromaticityUnit = 100000;

template <size_t Count>
bool is_among(uint16_t tag, const uint16_t (&tags)[Count]) {
  return std::ranges::find(tags, tag) != std::end(tags);
}

bool is_geography(uint16_t tag) { return is_among(tag, kGeography); }

std::string name_of(uint16_t tag) {
  constexpr std::pair<uint16_t, const char*> kNames[] = {{TIFFTAG_DOCUMENTNAME, "DocumentName"},
                                                         {TIFFTAG_MINSAMPLEVALUE, "MinSampleValue"},
                                                         {TIFFTAG_MAXSAMPLEVALUE, "MaxSampleValue"},
                                                         {TIFFTAG_PAGENAME, "PageName"},
                                                         {TIFFTAG_PAGENUMBER, "PageNumber"},
                                                         {TIFFTAG_TRANSFERFUNCTION, "TransferFunction"},
                                                         {TIFFTAG_HOSTCOMPUTER, "HostComputer"},
                                                         {TIFFTAG_WHITEPOINT, "WhitePoint"},
                                                         {TIFFTAG_PRIMARYCHROMATICITIES, "PrimaryChromaticities"},
                                                         {TIFFTAG_SUBIFD, "further images"},
                                                         {TIFFTAG_IMAGEDEPTH, "further slices"},
                                                         {TIFFTAG_RICHTIFFIPTC, "IPTC"},
                                                         {TIFFTAG_PHOTOSHOP, "Photoshop"},
                                                         {TIFFTAG_IMAGESOURCEDATA, "Photoshop's layers"}};
  for (const auto& [known, name] : kNames) {
    if (tag == known) return concat("tag ", tag, " (", name, ')');
  }
  return concat("tag ", tag);
}

[[noreturn]] void refuse(const Input& input, const std::string& what) {
  throw Failure(GFC_ERROR_UNSUPPORTED, input.name(), "TIFF with ", what, " is not supported");
}

// Empty unless both tags are whole.
Blob chromaticities_of(const TiffDirectory& directory) {
  Blob block;
  for (const auto& [tag, count] :
       {std::pair<uint16_t, size_t>(TIFFTAG_WHITEPOINT, 2), {TIFFTAG_PRIMARYCHROMATICITIES, 6}}) {
    if (directory.bytes(tag).size() != 8 * count || directory.entries.at(tag).type != TIFF_RATIONAL) return {};
    for (size_t i = 0; i < count; ++i)
      append_number(block, std::llround(directory.fraction(tag, i) * kChromaticityUnit), 4, std::endian::big);
  }
  return block;
}

Metadata metadata_of(const Input& input, TiffDirectory directory) {
  Metadata metadata;
  set_orientation(metadata, directory.number(TIFFTAG_ORIENTATION));
  set_block(metadata, kProfileTag, directory.bytes(TIFFTAG_ICCPROFILE));
  set_block(metadata, kXmpTag, directory.bytes(TIFFTAG_XMLPACKET));
  set_block(metadata, kChromaticitiesTag, chromaticities_of(directory));
  const uint32_t unit = directory.number(TIFFTAG_RESOLUTIONUNIT);
  const double scale = unit == RESUNIT_NONE ? 1 : unit == RESUNIT_CENTIMETER ? 100 : kInchesToAMetre;
  set_resolution(metadata, {directory.fraction(TIFFTAG_XRESOLUTION) * scale,
                            directory.fraction(TIFFTAG_YRESOLUTION) * scale, unit != RESUNIT_NONE});
  TiffDirectory geography;
  for (const auto& entry : directory.entries) {
    if (is_geography(entry.first)) geography.entries.insert(entry);
  }
  if (!geography.entries.empty()) metadata[kGeographyTag] = serialise(geography);
  std::erase_if(directory.entries, [](const auto& entry) { return !is_note(entry.first); });
  if (!directory.entries.empty() || !directory.children.empty()) metadata[kExifTag] = serialise(directory);
  if (directory.moves_maker_note()) input.note(kMovedMakerNote);
  return metadata;
}

// ImageJ puts the slices of a large stack behind the first, under one directory.
void check_slices(const Input& input, const TiffDirectory& directory) {
  const std::string_view text = text_of(directory.bytes(TIFFTAG_IMAGEDESCRIPTION));
  constexpr std::string_view kKey = "\nimages=";
  const size_t at = text.find(kKey);
  if (!text.starts_with("ImageJ=") || at == std::string_view::npos) return;
  const std::string_view rest = text.substr(at + kKey.size());
  if (const auto count = parse_number(rest.substr(0, rest.find('\n')), 2, INT32_MAX))
    refuse(input, concat("a stack of ", *count, " slices"));
}

struct Page {
  uint64_t pixels() const {
    return uint64_t{directory.number(TIFFTAG_IMAGEWIDTH)} * directory.number(TIFFTAG_IMAGELENGTH);
  }
  bool is_mask() const {
    return (directory.number(TIFFTAG_SUBFILETYPE) & FILETYPE_MASK) != 0 ||
           directory.number(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MASK;
  }
  bool is_preview() const {
    return (directory.number(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0 ||
           directory.number(TIFFTAG_OSUBFILETYPE) == OFILETYPE_REDUCEDIMAGE;
  }

  TiffDirectory directory;
  std::vector<uint16_t> tags;
};

Page read_page(TiffDirectoryReader& reader) {
  constexpr uint16_t kAlsoRead[] = {TIFFTAG_SUBFILETYPE,          TIFFTAG_OSUBFILETYPE, TIFFTAG_IMAGEWIDTH,
                                    TIFFTAG_IMAGELENGTH,          TIFFTAG_PHOTOMETRIC,  TIFFTAG_WHITEPOINT,
                                    TIFFTAG_PRIMARYCHROMATICITIES};
  Page page;
  page.directory = reader.next([&](uint16_t tag) {
    page.tags.push_back(tag);
    return is_note(tag) || is_among(tag, kDisplay) || is_geography(tag) || is_among(tag, kAlsoRead);
  });
  return page;
}

void list_unread_tags(const Page& page, const Metadata& metadata, Leftovers& leftovers) {
  for (const uint16_t tag : page.tags) {
    const bool is_read = page.directory.entries.contains(tag) ||
                         std::ranges::count(page.directory.children, tag, &TiffDirectory::parent_tag) > 0;
    const bool is_chromaticity = tag == TIFFTAG_WHITEPOINT || tag == TIFFTAG_PRIMARYCHROMATICITIES;
    if (!is_among(tag, kStructure) && !(is_chromaticity ? metadata.contains(kChromaticitiesTag) : is_read))
      leftovers.add(name_of(tag));
  }
}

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

// A TIFF file's own directory takes the place of the first one of EXIF, and the second has no place.
void report_lost_exif(Context& context, Bytes exif) {
  Input input(context, "an EXIF block", blob_of(exif));
  TiffDirectoryReader reader(input);
  if (reader.at_end()) return;
  std::vector<std::string> lost;
  reader.next([&](uint16_t tag) {
    if (!is_note(tag) && !is_among(tag, kStructure) && !is_among(tag, kDisplay)) lost.push_back(name_of(tag));
    return false;
  });
  if (!reader.at_end()) lost.emplace_back("its thumbnail");
  if (!lost.empty()) context.note("left out of the EXIF what PNG would keep and TIFF cannot: " + abridged(lost));
}

}  // namespace

TiffPicture find_tiff_picture(Input& input, Leftovers& leftovers) {
  constexpr size_t kMostPages = 64;
  TiffDirectoryReader reader(input);
  std::vector<Page> pages;
  do {
    if (pages.size() == kMostPages) refuse(input, "several pages");
    pages.push_back(read_page(reader));
  } while (!reader.at_end());
  auto picture = std::ranges::find_if(pages, [](const Page& page) { return !page.is_mask() && !page.is_preview(); });
  if (picture == pages.end()) picture = pages.begin();
  const bool has_inner_images = std::ranges::count(picture->tags, TIFFTAG_SUBIFD) > 0;
  if (picture->is_preview() && has_inner_images) refuse(input, "a preview first, as in a camera's raw file,");
  // This comes before libtiff, which makes tables for as many rows as a file claims.
  for (auto page = pages.begin(); page <= picture; ++page) {
    if (page->pixels() > 0)
      input.check_size(page->directory.number(TIFFTAG_IMAGEWIDTH), page->directory.number(TIFFTAG_IMAGELENGTH));
  }
  check_slices(input, picture->directory);
  for (const Page& page : pages) {
    if (&page == &*picture) continue;
    if (!page.is_mask() && !page.is_preview() && page.pixels() > picture->pixels() / 2) refuse(input, "several pages");
    leftovers.add(page.is_mask()      ? "a page that is a transparency mask"
                  : page.is_preview() ? "a page that is a preview"
                  : page.tags.empty() ? "a page that cannot be read"
                                      : "a smaller page");
  }
  TiffPicture found = {static_cast<int>(picture - pages.begin()), metadata_of(input, picture->directory), {}};
  found.lists_extra_samples = std::ranges::count(picture->tags, TIFFTAG_EXTRASAMPLES) > 0;
  list_unread_tags(*picture, found.metadata, leftovers);
  if (pages.size() == 1 && !has_inner_images) found.structure_size = reader.bytes_listed();
  return found;
}

TiffDirectory tiff_tags_of(Context& context, const Metadata& metadata) {
  TiffDirectory directory = notes_of(context, block_of(metadata, kExifTag));
  report_lost_exif(context, block_of(metadata, kExifTag));
  if (directory.moves_maker_note()) context.note(kMovedMakerNote);
  directory.entries.merge(first_directory(context, block_of(metadata, kGeographyTag), is_geography).entries);
  if (const uint32_t orientation = orientation_of(metadata); orientation != 1)
    directory.set(TIFFTAG_ORIENTATION, TIFF_SHORT, {orientation});
  if (const Bytes profile = block_of(metadata, kProfileTag); !profile.empty())
    directory.entries[TIFFTAG_ICCPROFILE] = {TIFF_UNDEFINED, blob_of(profile)};
  if (const Bytes xmp = block_of(metadata, kXmpTag); !xmp.empty())
    directory.entries[TIFFTAG_XMLPACKET] = {TIFF_BYTE, blob_of(xmp)};
  if (const Bytes block = block_of(metadata, kChromaticitiesTag); block.size() >= 32) {
    std::vector<uint32_t> fractions;
    for (size_t at = 0; at < 32; at += 4)
      fractions.insert(fractions.end(),
                       {static_cast<uint32_t>(number_at(block, at, 4, std::endian::big)), kChromaticityUnit});
    directory.set(TIFFTAG_WHITEPOINT, TIFF_RATIONAL, {fractions.begin(), fractions.begin() + 4});
    directory.set(TIFFTAG_PRIMARYCHROMATICITIES, TIFF_RATIONAL, {fractions.begin() + 4, fractions.end()});
  }
  if (const auto resolution = resolution_of(metadata)) add_resolution(*resolution, directory);
  return directory;
}

}  // namespace gfcapps::files
