#include "image/tiff_directory.h"

namespace gfcapps::files {
namespace {

constexpr auto kLittle = std::endian::little;
constexpr uint16_t kInteroperabilityTag = 40965;
constexpr size_t kEntrySize = 12;
constexpr size_t kHeaderSize = 8;

// A fraction is two numbers. 0 for a type that classic TIFF lacks.
size_t number_size(uint64_t type) {
  constexpr uint8_t kSizes[] = {0, 1, 1, 2, 4, 4, 1, 1, 2, 4, 4, 4, 8};
  return type < std::size(kSizes) ? kSizes[type] : 0;
}

size_t value_size(uint64_t type) {
  return number_size(type) * (type == TIFF_RATIONAL || type == TIFF_SRATIONAL ? 2 : 1);
}

bool points_to_child(uint16_t parent_tag, uint16_t tag) {
  if (parent_tag == 0) return tag == TIFFTAG_EXIFIFD || tag == TIFFTAG_GPSIFD;
  return parent_tag == TIFFTAG_EXIFIFD && tag == kInteroperabilityTag;
}

const TiffEntry* maker_note_of(const TiffDirectory& directory) {
  for (const TiffDirectory& child : directory.children) {
    const auto found = child.entries.find(EXIFTAG_MAKERNOTE);
    if (found != child.entries.end() && found->second.values.size() > 4) return &found->second;
  }
  return nullptr;
}

bool can_stay(const TiffEntry& note) {
  constexpr uint64_t kMostPadding = 1 << 16;
  return note.offset >= kHeaderSize && note.offset <= kMostPadding;
}

// Values and children come first, since the entries point to them. Returns where the entries start.
uint32_t append_directory(TiffDirectory directory, Blob& file) {
  for (const TiffDirectory& child : directory.children)
    directory.set(child.parent_tag, TIFF_LONG, {append_directory(child, file)});
  Blob table;
  append_number(table, directory.entries.size(), 2, kLittle);
  for (auto& [tag, entry] : directory.entries) {
    append_number(table, tag, 2, kLittle);
    append_number(table, entry.type, 2, kLittle);
    append_number(table, entry.values.size() / std::max<size_t>(value_size(entry.type), 1), 4, kLittle);
    if (entry.values.size() <= 4) {
      entry.values.resize(4);
      append(table, entry.values);
    } else if (tag == EXIFTAG_MAKERNOTE && can_stay(entry) &&
               text_of(after(file, entry.offset)).starts_with(text_of(entry.values))) {
      append_number(table, entry.offset, 4, kLittle);
    } else {
      append_number(table, file.size(), 4, kLittle);
      append(file, entry.values);
      file.resize(file.size() + file.size() % 2);
    }
  }
  append_number(table, 0, 4, kLittle);
  append(file, table);
  return file.size() - table.size();
}

}  // namespace

Bytes TiffDirectory::bytes(uint16_t tag) const {
  const auto found = entries.find(tag);
  return found == entries.end() ? Bytes() : found->second.values;
}

uint32_t TiffDirectory::number(uint16_t tag) const {
  return entries.contains(tag) ? number_at(bytes(tag), 0, number_size(entries.at(tag).type), kLittle) : 0;
}

double TiffDirectory::fraction(uint16_t tag, size_t index) const {
  const uint64_t denominator = number_at(bytes(tag), 8 * index + 4, 4, kLittle);
  return denominator == 0 ? 0 : number_at(bytes(tag), 8 * index, 4, kLittle) / static_cast<double>(denominator);
}

bool TiffDirectory::moves_maker_note() const {
  const TiffEntry* note = maker_note_of(*this);
  return note != nullptr && !can_stay(*note);
}

void TiffDirectory::set(uint16_t tag, TIFFDataType type, const std::vector<uint32_t>& numbers) {
  TiffEntry& entry = entries[tag] = {type, {}};
  for (const uint32_t value : numbers) append_number(entry.values, value, number_size(type), kLittle);
}

bool is_tiff(Bytes signature) {
  const std::string_view text = text_of(signature);
  if (!text.starts_with("II") && !text.starts_with("MM")) return false;
  const uint64_t version = number_at(signature, 2, 2, text[0] == 'I' ? kLittle : std::endian::big);
  return version == TIFF_VERSION_CLASSIC || version == TIFF_VERSION_BIG;
}

TiffDirectoryReader::TiffDirectoryReader(Input& input) : input_(input) {
  const Blob header = input.signature();
  if (!is_tiff(header)) return;
  if (header[0] == 'M') order_ = std::endian::big;
  if (number_at(header, 2, 2, order_) == TIFF_VERSION_BIG) offset_size_ = 8;
  next_ = number_at(header, offset_size_, offset_size_, order_);
  bytes_listed_ = 2 * offset_size_;
}

TiffDirectory TiffDirectoryReader::next(const Filter& is_wanted) { return read_at(next_, 0, is_wanted); }

TiffDirectory TiffDirectoryReader::read_at(uint64_t offset, uint16_t parent_tag, const Filter& is_wanted) {
  const auto read = [this](uint64_t at, uint64_t size) {
    if (!input_.holds(at, size)) return Blob();
    // Entries may share their values, and directories may form a loop.
    input_.check_metadata_size(bytes_read_ += size);
    return input_.bytes_at(at, size);
  };
  const size_t count_size = offset_size_ == 4 ? 2 : 8;
  const size_t entry_size = offset_size_ == 4 ? kEntrySize : kEntrySize + 8;
  const uint16_t count = number_at(read(offset, count_size), 0, count_size, order_);
  const Blob table = read(offset + count_size, count * entry_size);
  if (parent_tag == 0)
    next_ = number_at(read(offset + count_size + table.size(), offset_size_), 0, offset_size_, order_);

  bytes_listed_ += count_size + table.size() + offset_size_;

  TiffDirectory directory;
  directory.parent_tag = parent_tag;
  std::map<uint16_t, uint64_t> child_offsets;
  for (size_t at = 0; at < table.size(); at += entry_size) {
    const uint16_t tag = number_at(table, at, 2, order_);
    const uint64_t type = number_at(table, at + 2, 2, order_);
    const uint32_t values = number_at(table, at + 4, offset_size_, order_);
    const Bytes field = after(table, at + 4 + offset_size_).first(offset_size_);
    const uint64_t size = values * value_size(type);
    const uint64_t listed = type >= TIFF_LONG8 ? uint64_t{values} * 8 : size;
    if (listed > offset_size_) bytes_listed_ += listed + listed % 2;
    if (parent_tag == 0 && !is_wanted(tag)) continue;
    if (points_to_child(parent_tag, tag)) {
      child_offsets[tag] = number_at(field, 0, type == TIFF_LONG8 || type == TIFF_IFD8 ? 8 : 4, order_);
      continue;
    }
    Blob data =
        size <= offset_size_ ? blob_of(field.first(size)) : read(number_at(field, 0, offset_size_, order_), size);
    if (data.empty()) continue;
    for (auto start = data.begin(); order_ != kLittle && start != data.end(); start += number_size(type))
      std::reverse(start, start + number_size(type));
    directory.entries[tag] = {static_cast<TIFFDataType>(type), std::move(data),
                              order_ == kLittle ? number_at(field, 0, offset_size_, order_) : 0};
  }
  for (const auto& [tag, start] : child_offsets) {
    TiffDirectory child = read_at(start, tag, is_wanted);
    if (!child.entries.empty()) directory.children.push_back(std::move(child));
  }
  return directory;
}

Blob serialise(const TiffDirectory& directory) {
  const TiffEntry* note = maker_note_of(directory);
  const bool pins_note = note != nullptr && can_stay(*note);
  Blob file(pins_note ? note->offset : kHeaderSize);
  if (pins_note) {
    append(file, note->values);
    file.resize(file.size() + file.size() % 2);
  }
  Blob header = {'I', 'I', TIFF_VERSION_CLASSIC, 0};
  append_number(header, append_directory(directory, file), 4, kLittle);
  std::ranges::copy(header, file.begin());
  return file;
}

}  // namespace gfcapps::files
