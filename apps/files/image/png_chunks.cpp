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
  ChunkReader(Input& input, const PictureFormat& format) : input_(input), format_(format) {}

  Metadata read(const std::vector<PngChunk>& chunks) {
    for (const PngChunk& chunk : chunks) take(chunk.type, chunk.offset, chunk.size);
    return std::move(metadata_);
  }

 private:
  void take(std::string_view type, uint64_t offset, uint64_t size) {
    const auto data = [&] {
      input_.check_metadata_size(bytes_read_ += size);
      return input_.bytes_at(offset, size);
    };
    for (const PlainChunk& plain : kPlainChunks) {
      if (type == plain.type && size == plain.size) metadata_.emplace(plain.tag, data());
    }
    if (type == "acTL") throw Failure(GFC_ERROR_UNSUPPORTED, input_.name(), "animated PNG is not supported");
    if (type == "eXIf") set_exif(input_.context(), metadata_, data());
    if (type == "iCCP") take_profile(data());
    if (type == "sBIT") take_significant_bits(data());
    if (type == "pHYs" && size == 9) take_resolution(data());
    if (type == "tEXt" || type == "zTXt" || type == "iTXt") take_keyword(type, data());
  }

  void take_profile(Bytes data) {
    take_text(data);
    set_block(metadata_, kProfileTag, inflated(after(data, 1), "iCCP"));
  }

  void take_significant_bits(Blob bits) {
    const int depth = format_.bit_depth();
    if (std::ssize(bits) == format_.colours && format_.has_alpha) bits.push_back(depth);  // Alpha from tRNS.
    if (std::ssize(bits) == format_.channels() && std::ranges::min(bits) < depth) metadata_[kSignificantBitsTag] = bits;
  }

  void take_resolution(Bytes data) {
    const auto word = [&](size_t offset) -> double { return number_at(data, offset, 4, kBig); };
    set_resolution(metadata_, {word(0), word(4), data[8] == 1});
  }

  void take_keyword(std::string_view type, Bytes data) {
    const std::string_view keyword = take_text(data);
    const bool is_raw_exif = keyword == "Raw profile type exif" || keyword == "Raw profile type APP1";
    if (keyword != kXmpKeyword && keyword != "Raw profile type xmp" && !is_raw_exif) return;
    const bool is_deflated = type == "zTXt" || (type == "iTXt" && number_at(data, 0, 1, kBig) != 0);
    data = after(data, type == "iTXt" ? 2 : type == "zTXt" ? 1 : 0);
    if (type == "iTXt") {
      take_text(data);  // The language.
      take_text(data);  // The keyword in that language.
    }
    Blob block = is_deflated ? inflated(data, type) : blob_of(data);
    if (keyword != kXmpKeyword) block = from_raw_profile(text_of(block));
    is_raw_exif ? set_exif(input_.context(), metadata_, block) : set_block(metadata_, kXmpTag, block);
  }

  Blob inflated(Bytes data, std::string_view type) {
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
      if (status != Z_OK && status != Z_STREAM_END)
        throw Failure(input_.name(), "bad PNG: the ", type, " chunk is damaged");
      input_.check_metadata_size(bytes_read_ += stream.next_out - block);
      append(result, {block, stream.next_out});
    }
    return result;
  }

  Input& input_;
  const PictureFormat& format_;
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
    chunks.push_back({std::string(text_of(after(head, 4))), offset + kHeadSize, number_at(head, 0, 4, kBig)});
    offset += kHeadSize + chunks.back().size + 4;
  }
  if (!input.holds(chunks.back().offset, chunks.back().size + 4)) throw truncation(input.name(), "PNG");
  return chunks;
}

Blob read_png_deflated_samples(Input& input, const std::vector<PngChunk>& chunks) {
  Blob file = input.bytes_at(0, chunks.back().offset + chunks.back().size + 4);
  if (file.empty()) throw truncation(input.name(), "PNG");
  size_t joined = 0;
  for (const auto& [type, offset, size] : chunks) {
    if (libdeflate_crc32(0, &file[offset - 4], size + 4) != number_at(file, offset + size, 4, kBig))
      throw Failure(input.name(), "bad PNG: the checksum of its ", type, " chunk is wrong");
    if (type != "IDAT") continue;
    std::memmove(&file[joined], &file[offset], size);
    joined += size;
  }
  file.resize(joined);
  return file;
}

Metadata read_png_metadata(Input& input, const std::vector<PngChunk>& chunks, const PictureFormat& format) {
  return ChunkReader(input, format).read(chunks);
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
  if (const Blob bits = significant_bits(metadata, format); std::ranges::min(bits) < depth)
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
