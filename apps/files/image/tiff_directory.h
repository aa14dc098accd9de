// The directories of tagged values that TIFF files and EXIF blocks are made of.
#pragma once

#include <tiff.h>

#include <functional>
#include <map>

#include "io/input.h"

namespace gfcapps::files {

struct TiffEntry {
  TIFFDataType type = TIFF_UNDEFINED;
  Blob values;          // With the lowest byte first.
  uint64_t offset = 0;  // Where they lay, if in a file of that byte order.
};

struct TiffDirectory {
  // The first value, as a whole number or a fraction. 0 if there is none.
  uint32_t number(uint16_t tag) const;
  double fraction(uint16_t tag, size_t index = 0) const;
  Bytes bytes(uint16_t tag) const;
  void set(uint16_t tag, TIFFDataType type, const std::vector<uint32_t>& numbers);
  // Whether it has a MakerNote that `serialise` cannot put where it lay. Offsets in one may count from the header.
  bool moves_maker_note() const;

  std::map<uint16_t, TiffEntry> entries;
  std::vector<TiffDirectory> children;  // Those that EXIF defines.
  uint16_t parent_tag = 0;              // What points to a child.
};

bool is_tiff(Bytes signature);

// Reads the chain of directories. What lies outside the input or has an unknown type is passed over.
class TiffDirectoryReader {
 public:
  using Filter = std::function<bool(uint16_t tag)>;

  explicit TiffDirectoryReader(Input& input);

  bool at_end() const { return next_ == 0; }
  // With the entries and children that `is_wanted` accepts.
  TiffDirectory next(const Filter& is_wanted);
  // Of the header, and of the directories so far with all their values.
  uint64_t bytes_listed() const { return bytes_listed_; }

 private:
  TiffDirectory read_at(uint64_t offset, uint16_t parent_tag, const Filter& is_wanted);

  Input& input_;
  std::endian order_ = std::endian::little;
  size_t offset_size_ = 4;
  uint64_t next_ = 0;
  uint64_t bytes_read_ = 0;
  uint64_t bytes_listed_ = 0;
};

// A TIFF header and the directory, with all its values.
Blob serialise(const TiffDirectory& directory);

}  // namespace gfcapps::files
