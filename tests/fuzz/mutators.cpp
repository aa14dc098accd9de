// Takes a file apart, changes one piece, and puts it together behind valid checksums.
#include <zlib.h>

#include <algorithm>

#include "base/deflate.h"
#include "container/container.h"
#include "dispatch/modes.h"
#include "targets.h"
#include "tests/codec/pieces.h"

namespace fuzz {
namespace {

constexpr size_t kLargestInflated = 1 << 16;
constexpr uint8_t kZlibHeader = 0x78;

using gfc_test::Pieces;

// With a chunk and a segment to change.
Pieces take_apart(const Blob& file) {
  Pieces unit(file);
  if (unit.chunks.empty()) unit.chunks.push_back({std::string(gfc::kHeaderTag), {}});
  if (unit.segments.empty()) unit.segments.emplace_back();
  return unit;
}

// A changed grid needs another count of segments. The decoder's refusal ends with that count.
void fit_segments(Pieces& unit) {
  gfc::Limits limits;
  limits.views = 256;
  try {
    gfc::parse_unit_header({.chunks = unit.chunks, .segments = {}}, limits, gfc::all_modes());
  } catch (const gfc::Error& error) {
    const std::string text = error.what();
    if (text.starts_with("segment_count"))
      unit.segments.resize(std::stoul(text.substr(text.rfind(' '))), Blob(unit.segments.back()));
  }
}

// Changes the content of a sized field that holds deflated bytes, if it finds one.
bool change_deflated(Blob& segment, Mutator& mutator) {
  const size_t first = mutator.below(segment.size() + 1);
  for (size_t step = 0; step < segment.size(); ++step) {
    const size_t start = (first + step) % segment.size();
    // Two sizes of a few bytes come before the stream.
    const Bytes rest = Bytes(segment).subspan(start);
    if (std::ranges::count(rest.first(std::min<size_t>(rest.size(), 6)), kZlibHeader) == 0) continue;
    try {
      gfc::FieldReader fields(rest);
      const Bytes stored = fields.take_sized("field");
      if (gfc::inflated_size(stored) > kLargestInflated) continue;
      Blob content = gfc::inflated("field", stored);
      mutator.change(content);
      gfc::FieldWriter changed;
      changed.raw(Bytes(segment).first(start));
      changed.sized(gfc::deflated(content));
      changed.raw(fields.rest());
      segment = changed.finish();
      return true;
    } catch (const gfc::Error&) {
      // No such field starts here.
    }
  }
  return false;
}

void change_segment(Pieces& unit, Mutator& mutator) {
  Blob& segment = unit.segments[mutator.below(unit.segments.size())];
  if (mutator.one_in(32)) {
    segment = unit.segments[mutator.below(unit.segments.size())];
  } else if (mutator.one_in(2) || !change_deflated(segment, mutator)) {
    mutator.change(segment);
  }
}

void change_chunk(Pieces& unit, Mutator& mutator) {
  mutator.change(unit.chunks[mutator.one_in(2) ? 0 : mutator.below(unit.chunks.size())].payload);
  fit_segments(unit);
}

void add_chunk(Pieces& unit, Mutator& mutator) {
  constexpr std::string_view kTags[] = {gfc::kColourTag, gfc::kAttachedDepthTag, gfc::kDepthTag,
                                        gfc::kTimingTag, gfc::kHeaderTag,        "prem"};
  unit.chunks.push_back({std::string(kTags[mutator.below(std::size(kTags))]), Blob(mutator.below(40), 1)});
}

// As far as the chunks of the first unit can be told apart.
void mend_head(Blob& file) {
  constexpr size_t kSignatureAndVersion = 5;
  gfc::FieldReader fields(file);
  uint64_t size = 0;
  fields.take("signature", kSignatureAndVersion);
  fields.number("chunks_size", size, 0, UINT64_MAX);
  fields.number("body_size", size, 0, UINT64_MAX);
  uint32_t checksum = 0;
  for (const uint8_t* from = file.data();;) {
    const bool is_last = std::ranges::equal(fields.take("chunk_tag", 4), std::string_view("INDX"));
    fields.number("chunk_size", size, 0, UINT64_MAX);
    fields.take("chunk_data", size / 2);
    const uint8_t* stated = fields.take("chunk_crc", 4).data();
    checksum = crc32_z(checksum, from, stated - from);
    for (int i = 0; i < 4; ++i) file[stated - file.data() + i] = checksum >> 8 * i;
    if (is_last) return;
    from = stated + 4;
  }
}

constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1a\n";

uint32_t word_at(Bytes bytes, size_t at) {
  return uint32_t{bytes[at]} << 24 | bytes[at + 1] << 16 | bytes[at + 2] << 8 | bytes[at + 3];
}

void append_word(Blob& bytes, uint32_t value) {
  for (int shift = 24; shift >= 0; shift -= 8) bytes.push_back(value >> shift);
}

// With all the samples in one chunk.
std::vector<gfc::Chunk> png_chunks(Bytes file) {
  std::vector<gfc::Chunk> chunks;
  for (file = file.subspan(kPngSignature.size()); file.size() >= 12 && word_at(file, 0) <= file.size() - 12;) {
    const std::string tag(&file[4], &file[8]);
    if (tag != "IDAT" || chunks.empty() || chunks.back().tag != tag) chunks.push_back({tag, {}});
    gfc::append(chunks.back().payload, file.subspan(8, word_at(file, 0)));
    file = file.subspan(12 + word_at(file, 0));
  }
  return chunks;
}

Blob png_of(const std::vector<gfc::Chunk>& chunks) {
  Blob file(kPngSignature.begin(), kPngSignature.end());
  for (const auto& [tag, payload] : chunks) {
    append_word(file, payload.size());
    const size_t start = file.size();
    file.insert(file.end(), tag.begin(), tag.end());
    gfc::append(file, payload);
    append_word(file, crc32_z(0, &file[start], file.size() - start));
  }
  return file;
}

// The bytes of filtered rows that a header asks for.
size_t filtered_size(Bytes header) {
  constexpr size_t kLargestSide = 256;
  constexpr size_t kChannels[] = {1, 0, 3, 1, 2, 0, 4, 0};
  if (header.size() != 13 || word_at(header, 0) > kLargestSide || word_at(header, 4) > kLargestSide) return 0;
  const auto pass = [&](size_t left, size_t top, size_t across, size_t down) {
    const size_t width = (word_at(header, 0) + across - 1 - left) / across;
    const size_t height = (word_at(header, 4) + down - 1 - top) / down;
    return width == 0 ? 0 : height * (1 + (width * kChannels[header[9] % 8] * header[8] + 7) / 8);
  };
  if (header[12] == 0) return pass(0, 0, 1, 1);
  size_t size = pass(0, 0, 8, 8);
  for (const size_t step : {8, 4, 2}) size += pass(step / 2, 0, step, step) + pass(0, step / 2, step / 2, step);
  return size;
}

// Changes the content of the zlib stream that ends a chunk, if there is one.
template <class Change>
bool change_zlib_tail(Blob& payload, const Change& change) {
  const size_t start = std::ranges::find(payload, kZlibHeader) - payload.begin();
  Blob content(kLargestInflated);
  uLongf size = content.size();
  if (uncompress(content.data(), &size, payload.data() + start, payload.size() - start) != Z_OK) return false;
  content.resize(size);
  change(content);
  size = compressBound(content.size());
  payload.resize(start + size);
  compress2(&payload[start], &size, content.data(), content.size(), Z_BEST_SPEED);
  payload.resize(start + size);
  return true;
}

void fit_samples(std::vector<gfc::Chunk>& chunks) {
  const size_t size = filtered_size(chunks[0].payload);
  const auto samples = std::ranges::find(chunks, "IDAT", &gfc::Chunk::tag);
  if (size == 0 || size > kLargestInflated || samples == chunks.end()) return;
  change_zlib_tail(samples->payload, [&](Blob& rows) {
    constexpr int kFilters = 5;
    rows.resize(size);
    // Any byte may now start a row.
    for (uint8_t& byte : rows) byte %= kFilters;
  });
}

}  // namespace

void mutate_unit(Blob& file, Mutator& mutator) {
  try {
    Pieces unit = take_apart(file);
    mutator.one_in(6) ? change_chunk(unit, mutator) : change_segment(unit, mutator);
    file = unit.joined();
  } catch (const gfc::Error&) {
    mutator.change(file);
  }
}

void mutate_container(Blob& file, Mutator& mutator) {
  if (mutator.one_in(2)) {
    try {
      Pieces unit = take_apart(file);
      (mutator.one_in(8) ? add_chunk : mutator.one_in(8) ? change_segment : change_chunk)(unit, mutator);
      file = unit.joined();
      return;
    } catch (const gfc::Error&) {
      // It has no pieces, so its bytes are changed.
    }
  }
  mutator.change(file);
  try {
    if (!mutator.one_in(8)) mend_head(file);
  } catch (const gfc::Error&) {
    // The rest is too far gone.
  }
}

void mutate_image(Blob& file, Mutator& mutator) {
  const auto is_png = [&] {
    return std::string_view(reinterpret_cast<const char*>(file.data()), file.size()).starts_with(kPngSignature);
  };
  const bool changes_bytes = !is_png() || mutator.one_in(4);
  if (changes_bytes) mutator.change(file);
  if (!is_png() || (changes_bytes && mutator.one_in(4))) return;
  std::vector<gfc::Chunk> chunks = png_chunks(file);
  if (chunks.empty()) return mutator.change(file);
  if (!changes_bytes) {
    const size_t index = mutator.below(chunks.size());
    Blob& payload = chunks[index].payload;
    if (mutator.one_in(4) || !change_zlib_tail(payload, [&](Blob& content) { mutator.change(content); }))
      mutator.change(payload);
    if (index == 0) fit_samples(chunks);
  }
  file = png_of(chunks);
}

}  // namespace fuzz
