#include "views/view_metadata.h"

#include "common/failure.h"

namespace gfcapps::files {
namespace {

constexpr char kOwnBlocksTag[] = "view";
constexpr size_t kTagSize = 4;
// Values of the description's colour properties.
constexpr int kUnspecified = 2;
constexpr int kLimitedRange = 1;
constexpr int kFullRange = 2;

// Empty if the bytes end too early.
std::map<uint32_t, Metadata> unpack_own_blocks(Bytes bytes, const Layout& layout) {
  std::map<uint32_t, Metadata> own;
  for (const uint32_t position : layout.present) {
    for (uint64_t count = take_varint(bytes); count > 0; --count) {
      const std::string tag(text_of(bytes).substr(0, kTagSize));
      bytes = after(bytes, kTagSize);
      const uint64_t size = take_varint(bytes);
      if (tag.size() < kTagSize || size > bytes.size()) return {};
      if (describe_tag(tag) != nullptr && tag != kCodePointsTag) own[position][tag] = blob_of(bytes.first(size));
      bytes = bytes.subspan(size);
    }
  }
  return own;
}

// As they hold for the RGB that image files get.
Blob code_points_of(const gfcpp::DescriptionRef& description) {
  const auto primaries = static_cast<uint8_t>(description.get(GFC_PRIMARIES));
  const auto transfer = static_cast<uint8_t>(description.get(GFC_TRANSFER));
  const bool is_full = description.get(GFC_COLOUR_MODEL) == GFC_YUV || description.get(GFC_RANGE) != kLimitedRange;
  if (primaries == kUnspecified && transfer == kUnspecified && is_full) return {};
  return {primaries, transfer, 0, static_cast<uint8_t>(is_full)};
}

}  // namespace

ViewMetadata::ViewMetadata(const gfcpp::DescriptionRef& description, const Layout& layout)
    : own_(unpack_own_blocks(description.metadata(kOwnBlocksTag), layout)) {
  for (const std::string& tag : description.metadata_tags()) {
    if (describe_tag(tag) != nullptr && tag != kCodePointsTag)
      shared_[tag] = blob_of(description.metadata(tag.c_str()));
  }
  set_block(shared_, kCodePointsTag, code_points_of(description));
}

void ViewMetadata::add(uint32_t position, const std::string& file, Metadata metadata) {
  if (own_.empty()) shared_ = metadata;
  if (!std::ranges::equal(block_of(metadata, kCodePointsTag), block_of(shared_, kCodePointsTag)))
    throw Failure(file, "its colour code points (cICP) differ from those of the views before it");
  std::erase_if(shared_, [&](const auto& entry) {
    const auto& [tag, block] = entry;
    if (std::ranges::equal(block_of(metadata, tag.c_str()), block)) {
      metadata.erase(tag);
      return false;
    }
    for (auto& earlier : own_) earlier.second.insert(entry);
    return true;
  });
  own_[position] = std::move(metadata);
}

void ViewMetadata::store(bool strip, DescriptionEditor description) const {
  const auto is_kept = [&](const auto& entry) { return !strip || (entry.first != kExifTag && entry.first != kXmpTag); };
  for (const auto& entry : shared_) {
    if (is_kept(entry) && entry.first != kCodePointsTag) description.set_metadata(entry.first.c_str(), entry.second);
  }
  if (const Bytes points = block_of(shared_, kCodePointsTag); !points.empty()) {
    description.set(GFC_PRIMARIES, points[0]);
    description.set(GFC_TRANSFER, points[1]);
    description.set(GFC_RANGE, points[3] != 0 ? kFullRange : kLimitedRange);
  }
  Blob packed;
  for (const auto& [position, metadata] : own_) {
    append_varint(packed, std::ranges::count_if(metadata, is_kept));
    for (const auto& entry : metadata) {
      if (!is_kept(entry)) continue;
      append(packed, bytes_of(entry.first));
      append_varint(packed, entry.second.size());
      append(packed, entry.second);
    }
  }
  if (packed.size() > own_.size()) description.set_metadata(kOwnBlocksTag, packed);
}

void ViewMetadata::keep_only(const char* tag) {
  const auto is_other = [&](const auto& entry) { return entry.first != tag; };
  std::erase_if(shared_, is_other);
  for (auto& entry : own_) std::erase_if(entry.second, is_other);
}

Metadata ViewMetadata::of_view(uint32_t position) const {
  Metadata metadata = own_.contains(position) ? own_.at(position) : Metadata();
  metadata.insert(shared_.begin(), shared_.end());
  std::erase_if(metadata, [](const auto& block) { return block.second.empty(); });
  return metadata;
}

}  // namespace gfcapps::files
