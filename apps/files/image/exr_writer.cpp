// Uncompressed rows, whose offsets are known from the start, so the file can go to a pipe.
#include "image/exr.h"

#include "image/float_samples.h"

namespace gfcapps::files {
namespace {

constexpr size_t kLongestShortName = 31;
constexpr size_t kLongestName = 255;

// The channels by name, which is their order in the file.
std::map<std::string, int> channels_of(const Metadata& metadata, size_t count) {
  std::vector<std::string> names(1);
  for (const char letter : text_of(block_of(metadata, kChannelNamesTag)))
    letter == 0 ? void(names.emplace_back()) : names.back().push_back(letter);
  const auto is_usable = [&](const std::string& name) {
    return !name.empty() && name.size() <= kLongestName && std::ranges::count(names, name) == 1;
  };
  if (names.size() != count || !std::ranges::all_of(names, is_usable)) names = usual_exr_names(count);
  std::map<std::string, int> channels;
  for (int c = 0; c < std::ssize(names); ++c) channels[names[c]] = c;
  return channels;
}

Blob words(std::initializer_list<int64_t> values) {
  Blob bytes;
  for (const int64_t value : values) append_number(bytes, value, 4, std::endian::little);
  return bytes;
}

Blob header_of(const PictureFormat& format, const std::map<std::string, int>& channels) {
  constexpr int kMagic = 20000630;
  constexpr int kLongNames = 0x400;
  Blob list;
  int version = 2;
  for (const auto& channel : channels) {
    append(list, bytes_of(channel.first + '\0'));
    append(list, words({std::ranges::find(kExrTypes, format.type) - std::begin(kExrTypes), 0, 1, 1}));
    if (channel.first.size() > kLongestShortName) version |= kLongNames;
  }
  list.push_back(0);
  Blob header = words({kMagic, version});
  const auto add = [&](const char* name, const char* type, const Blob& value) {
    append(header, bytes_of(concat(name, '\0', type, '\0')));
    append(header, words({std::ssize(value)}));
    append(header, value);
  };
  add("channels", "chlist", list);
  for (const char* name : {"compression", "lineOrder"}) add(name, name, {0});
  for (const char* name : {"dataWindow", "displayWindow"})
    add(name, "box2i", words({0, 0, format.width - 1, format.height - 1}));
  for (const char* name : {"pixelAspectRatio", "screenWindowWidth"})
    add(name, "float", words({std::bit_cast<int32_t>(1.0F)}));
  add("screenWindowCenter", "v2f", words({0, 0}));
  header.push_back(0);
  return header;
}

}  // namespace

std::vector<std::string> usual_exr_names(size_t channels) {
  std::vector<std::string> names = {channels < 3 ? "Y" : "R", channels < 3 ? "A" : "G", "B", "A"};
  names.resize(channels);
  return names;
}

void write_exr(Rows rows, Writer& writer, const Metadata& metadata) {
  if (std::ranges::count(kExrTypes, rows.format().type) == 0) rows = as_floats(std::move(rows));
  const PictureFormat& format = rows.format();
  const std::map<std::string, int> channels = channels_of(metadata, format.channels());
  Blob header = header_of(format, channels);
  const size_t line_size = 8 + format.row_size();
  const size_t start = header.size() + sizeof(uint64_t) * format.height;
  for (int y = 0; y < format.height; ++y)
    append_number(header, start + y * line_size, sizeof(uint64_t), std::endian::little);
  Blob row(format.row_size());
  const int size = format.sample_size();
  write_rows(header, format.height, line_size, writer, [&](int y, uint8_t* bytes) {
    rows.pack(y, 0, format.bit_depth(), std::endian::little, row.data());
    bytes = std::ranges::copy(words({y, std::ssize(row)}), bytes).out;
    for (const auto& channel : channels) {
      for (size_t at = channel.second * size; at < row.size(); at += format.pixel_size())
        bytes = std::copy_n(&row[at], size, bytes);
    }
  });
}

}  // namespace gfcapps::files
