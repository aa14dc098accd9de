#include "image/png_chunks.h"

#define ZLIB_CONST
#include <libdeflate.h>
#include <zlib.h>

#include <cctype>
#include <cmath>
#include <cstring>

#include "common/failure.h"
#include "image/exif.h"
#include "image/formats.h"

namespace gfcapps::files {
namespace {

using namespace std::string_view_literals;

constexpr auto kBig = std::endian::big;
constexpr std::string_view kXmpKeyword = "XML:com.adobe.xmp";

// A chunk whose data is the payload of a tag.
struct PlainChunk {
  std::string_view type;
  const char* tag;
  size_t size;
};

constexpr PlainChunk kPlainChunks[] = {{"cICP", kCodePointsTag, 4},
                                       {"sRGB", kSrgbTag, 1},
                                       {"gAMA", kGammaTag, 4},
                                       {"cHRM", kChromaticitiesTag, 32},
                                       {"mDCV", kMasteringDisplayTag, 24},
                                       {"cLLI", kLightLevelsTag, 8}};

// Takes a text and the zero that ends it off the front.
std::string_view take_text(Bytes& data) {
  const std::string_view text = text_of(data).substr(0, text_of(data).find('\0'));
  data = after(data, text.size() + 1);
  return text;
}

// How ImageMagick and others kept EXIF and XMP before PNG had a place for them: a name, a size, and hexadecimal lines.
Blob from_raw_profile(std::string_view text) {
  for (int line = 0; line < 3; ++line) text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  Blob bytes;
  bool is_high = true;
  for (const uint8_t letter : text) {
    if (!std::isxdigit(letter)) continue;
    const int digit = std::isdigit(letter) ? letter - '0' : std::tolower(letter) - 'a' + 10;
    is_high ? bytes.push_back(digit << 4) : void(bytes.back() |= digit);
    is_high = !is_high;
  }
  return bytes;
}

class ChunkReader {
 public:
  ChunkReader(Input& input, const PictureFormat& format, Leftovers& leftovers)
      : input_(input), format_(format), leftovers_(leftovers) {}

  Metadata read(const std::vector<PngChunk>& chunks) {
    for (const PngChunk& chunk : chunks) {
      if (chunk.is_critical() || chunk.type == "tRNS") continue;
      if (!has_right_checksum(input_, chunk)) {
        leftovers_.add(concat("the ", chunk.type, " chunk, which has a wrong CRC"));
      } else if (is_late(chunk)) {
        leftovers_.add(concat("the ", chunk.type, " chunk, which comes too late"));
      } else if (!take(chunk)) {
        const bool is_text = is_text_chunk(chunk.type);
        const Blob start = is_text ? input_.bytes_at(chunk.offset, std::min<uint64_t>(chunk.size, 80)) : Blob();
        leftovers_.add(concat(is_text ? "the text of the " : "the ", chunk.type, " chunk", label_of(start)));
      }
    }
    return std::move(metadata_);
  }

 private:
  static bool is_text_chunk(std::string_view type) { return type == "tEXt" || type == "zTXt" || type == "iTXt"; }

  // As libpng has it.
  static bool is_late(const PngChunk& chunk) {
    constexpr std::string_view kBeforePalette[] = {"gAMA", "cHRM", "sRGB", "iCCP", "sBIT", "cICP", "mDCV", "cLLI"};
    if (std::ranges::count(kBeforePalette, chunk.type) > 0) return chunk.follows_palette || chunk.follows_samples;
    return chunk.follows_samples && (chunk.type == "pHYs" || chunk.type == "acTL");
  }

  Blob data_of(const PngChunk& chunk) {
    input_.check_metadata_size(bytes_read_ += chunk.size);
    return input_.bytes_at(chunk.offset, chunk.size);
  }

  // This and those that it calls return whether the chunk is used.
  bool take(const PngChunk& chunk) {
    const std::string& type = chunk.type;
    for (const PlainChunk& plain : kPlainChunks) {
      if (type == plain.type) return chunk.size == plain.size && metadata_.emplace(plain.tag, data_of(chunk)).second;
    }
    if (type == "acTL" && number_at(data_of(chunk), 0, 4, kBig) > 1)
      throw Failure(GFC_ERROR_UNSUPPORTED, input_.name(), "animated PNG is not supported");
    if (type == "eXIf") return set_exif(input_.context(), metadata_, data_of(chunk));
    if (type == "iCCP") return take_profile(data_of(chunk));
    if (type == "sBIT") return take_significant_bits(data_of(chunk));
    if (type == "pHYs" && chunk.size == 9) return take_resolution(data_of(chunk));
    return is_text_chunk(type) && take_keyword(chunk);
  }

  bool take_first(const char* tag, Blob block) {
    return !block.empty() && metadata_.emplace(tag, std::move(block)).second;
  }

  bool take_profile(Bytes data) {
    take_text(data);
    return take_first(kProfileTag, inflated(after(data, 1)));
  }

  bool take_significant_bits(Blob bits) {
    const int depth = format_.bit_depth();
    if (std::ssize(bits) == format_.colours && format_.has_alpha) bits.push_back(depth);  // Alpha from tRNS.
    return std::ssize(bits) == format_.channels() &&
           (std::ranges::min(bits) >= depth || take_first(kSignificantBitsTag, bits));
  }

  bool take_resolution(Bytes data) {
    const auto word = [&](size_t offset) -> double { return number_at(data, offset, 4, kBig); };
    set_resolution(metadata_, {word(0), word(4), data[8] == 1});
    return true;
  }

  bool take_keyword(const PngChunk& chunk) {
    const std::string& type = chunk.type;
    const Blob start = input_.bytes_at(chunk.offset, std::min<uint64_t>(chunk.size, 80));
    const std::string_view keyword = text_of(start).substr(0, text_of(start).find('\0'));
    const bool is_raw_exif = keyword == "Raw profile type exif" || keyword == "Raw profile type APP1";
    if (keyword != kXmpKeyword && keyword != "Raw profile type xmp" && !is_raw_exif) return false;
    const Blob whole = data_of(chunk);
    Bytes data = after(whole, keyword.size() + 1);
    const bool is_deflated = type == "zTXt" || (type == "iTXt" && number_at(data, 0, 1, kBig) != 0);
    data = after(data, type == "iTXt" ? 2 : type == "zTXt" ? 1 : 0);
    if (type == "iTXt") {
      take_text(data);  // The language.
      take_text(data);  // The keyword in that language.
    }
    Blob block = is_deflated ? inflated(data) : blob_of(data);
    if (keyword != kXmpKeyword) block = from_raw_profile(text_of(block));
    return is_raw_exif ? set_exif(input_.context(), metadata_, block) : take_first(kXmpTag, block);
  }

  // Empty if the data is damaged.
  Blob inflated(Bytes data) {
    z_stream stream = {};
    if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> guard(&stream, inflateEnd);
    stream.next_in = data.data();
    stream.avail_in = data.size();
    Blob result;
    for (int status = Z_OK; status != Z_STREAM_END;) {
      uint8_t block[1 << 14];
      stream.next_out = block;
      stream.avail_out = sizeof block;
      status = inflate(&stream, Z_NO_FLUSH);
      if (status == Z_MEM_ERROR) throw std::bad_alloc();
      if (status != Z_OK && status != Z_STREAM_END) return {};
      input_.check_metadata_size(bytes_read_ += stream.next_out - block);
      append(result, {block, stream.next_out});
    }
    return result;
  }

  Input& input_;
  const PictureFormat& format_;
  Leftovers& leftovers_;
  Metadata metadata_;
  uint64_t bytes_read_ = 0;
};

void append_profile(Blob& file, Bytes profile) {
  Blob data = blob_of(bytes_of("ICC profile\0\0"sv));
  const size_t start = data.size();
  uLongf size = compressBound(profile.size());
  data.resize(start + size);
  if (compress(&data[start], &size, profile.data(), profile.size()) != Z_OK) throw std::bad_alloc();
  append_png_chunk(file, "iCCP", Bytes(data).first(start + size));
}

Blob significant_bits(const Metadata& metadata, const PictureFormat& format) {
  const Bytes stated = block_of(metadata, kSignificantBitsTag);
  Blob bits(format.channels(), format.bit_depth());
  for (size_t i = 0; i < bits.size() && stated.size() >= bits.size(); ++i) {
    if (stated[i] >= 1) bits[i] = std::min(bits[i], stated[i]);
  }
  return bits;
}

}  // namespace

std::vector<PngChunk> list_png_chunks(Input& input) {
  constexpr size_t kHeadSize = 8;
  std::vector<PngChunk> chunks;
  for (uint64_t offset = kPngSignature.size(); chunks.empty() || chunks.back().type != "IEND";) {
    const Blob head = input.bytes_at(offset, kHeadSize);
    if (head.empty()) throw truncation(input.name(), "PNG");
    if (!std::ranges::all_of(after(head, 4), [](uint8_t letter) { return std::isalpha(letter); }))
      throw Failure(input.name(), "bad PNG: there is no chunk at byte ", offset);
    PngChunk chunk = {std::string(text_of(after(head, 4))), offset + kHeadSize, number_at(head, 0, 4, kBig)};
    if (!chunks.empty()) {
      chunk.follows_palette = chunks.back().follows_palette || chunks.back().type == "PLTE";
      chunk.follows_samples = chunks.back().follows_samples || chunks.back().type == "IDAT";
    }
    chunks.push_back(std::move(chunk));
    offset += kHeadSize + chunks.back().size + 4;
  }
  if (!input.holds(chunks.back().offset, chunks.back().size + 4)) throw truncation(input.name(), "PNG");
  return chunks;
}

bool has_right_checksum(Input& input, const PngChunk& chunk) {
  constexpr uint64_t kPiece = 1 << 16;
  const uint64_t end = chunk.offset + chunk.size;
  uint32_t checksum = 0;
  for (uint64_t at = chunk.offset - 4; at < end; at += kPiece) {
    const Blob piece = input.bytes_at(at, std::min(kPiece, end - at));
    checksum = libdeflate_crc32(checksum, piece.data(), piece.size());
  }
  return checksum == number_at(input.bytes_at(end, 4), 0, 4, kBig);
}

Blob read_png_deflated_samples(Input& input, const std::vector<PngChunk>& chunks) {
  Blob file = input.bytes_at(0, chunks.back().offset + chunks.back().size + 4);
  if (file.empty()) throw truncation(input.name(), "PNG");
  size_t joined = 0;
  for (const PngChunk& chunk : chunks) {
    if (!chunk.is_critical()) continue;
    const auto [offset, size] = std::pair(chunk.offset, chunk.size);
    if (libdeflate_crc32(0, &file[offset - 4], size + 4) != number_at(file, offset + size, 4, kBig))
      throw Failure(input.name(), "bad PNG: the checksum of its ", chunk.type, " chunk is wrong");
    if (chunk.type != "IDAT") continue;
    std::memmove(&file[joined], &file[offset], size);
    joined += size;
  }
  file.resize(joined);
  return file;
}

Metadata read_png_metadata(Input& input, const std::vector<PngChunk>& chunks, const PictureFormat& format,
                           Leftovers& leftovers) {
  return ChunkReader(input, format, leftovers).read(chunks);
}

void append_png_chunk(Blob& file, std::string_view type, Bytes data) {
  append_number(file, data.size(), 4, kBig);
  const size_t start = file.size();
  append(file, bytes_of(type));
  append(file, data);
  append_number(file, libdeflate_crc32(0, &file[start], file.size() - start), 4, kBig);
}

void append_png_metadata(Context& context, Blob& file, const Metadata& metadata, const PictureFormat& format,
                         int depth) {
  if (const Bytes profile = block_of(metadata, kProfileTag); !profile.empty()) append_profile(file, profile);
  for (const auto& [type, tag, size] : kPlainChunks) {
    constexpr int kLastIntent = 3;
    const Bytes block = block_of(metadata, tag);
    if (block.size() >= size && (std::string_view(tag) != kSrgbTag || block[0] <= kLastIntent))
      append_png_chunk(file, type, block.first(size));
  }
  // By sBIT, a reader would take a maximum of 1000 for 1023.
  if (const Blob bits = significant_bits(metadata, format); std::ranges::min(bits) < depth && format.fills_its_bits())
    append_png_chunk(file, "sBIT", bits);
  if (const auto resolution = resolution_of(metadata)) {
    Blob data;
    for (const double value : {resolution->across, resolution->down}) append_number(data, std::llround(value), 4, kBig);
    data.push_back(resolution->is_per_metre ? 1 : 0);
    append_png_chunk(file, "pHYs", data);
  }
  if (const Blob exif = exif_with_orientation(context, metadata); !exif.empty()) append_png_chunk(file, "eXIf", exif);
  if (const Bytes xmp = block_of(metadata, kXmpTag); !xmp.empty())
    append_png_chunk(file, "iTXt", bytes_of(concat(kXmpKeyword, "\0\0\0\0\0"sv, text_of(xmp))));
}

}  // namespace gfcapps::files
