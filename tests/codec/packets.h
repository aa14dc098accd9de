// Files to packets and back, through the public API.
#pragma once

#include <memory>

#include "content.h"
#include "gfc/packets.h"

namespace gfc_test {

struct Packet {
  File data;
  bool is_key = false;
};

inline File file_at(const void* data, size_t size) {
  const auto* bytes = static_cast<const uint8_t*>(data);
  return {bytes, bytes + size};
}

// The splitter gets the file in pieces of this size.
inline std::vector<Packet> split(const File& file, size_t piece = SIZE_MAX) {
  const std::unique_ptr<gfc_splitter, void (*)(gfc_splitter*)> splitter(gfc_splitter_create(), gfc_splitter_destroy);
  std::vector<Packet> packets;
  for (size_t start = 0; start < file.size(); start += std::min(piece, file.size())) {
    gfc_result result = gfc_splitter_add(splitter.get(), &file[start], std::min(piece, file.size() - start));
    while (result == GFC_OK) {
      const void* data = nullptr;
      size_t size = 0;
      int is_key = 0;
      result = gfc_splitter_next(splitter.get(), &data, &size, &is_key);
      if (result == GFC_OK) packets.push_back({file_at(data, size), is_key != 0});
    }
    if (result != GFC_END) throw std::runtime_error(gfc_splitter_error(splitter.get()));
  }
  return packets;
}

struct Joined {
  File file;
  uint32_t views = 0;
  uint32_t lost_packets = 0;
};

inline Joined join(std::span<const Packet> packets) {
  const std::unique_ptr<gfc_joiner, void (*)(gfc_joiner*)> joiner(gfc_joiner_create(), gfc_joiner_destroy);
  for (const auto& [data, is_key] : packets) {
    if (gfc_joiner_add(joiner.get(), data.data(), data.size(), is_key ? 1 : 0) != GFC_OK)
      throw std::runtime_error(gfc_joiner_error(joiner.get()));
  }
  gfc_joiner_finish(joiner.get());
  for (Joined joined;;) {
    const void* data = nullptr;
    size_t size = 0;
    uint32_t count = 0;
    uint32_t views = 0;
    const gfc_result result = gfc_joiner_next(joiner.get(), &data, &size, &count, &views);
    if (result == GFC_END) return joined;
    append_to(joined.file)(file_at(data, size));
    joined.views += views;
    joined.lost_packets += result == GFC_OK ? 0 : count;
  }
}

inline File cut_after(const File& file, size_t views) {
  const std::vector<Packet> packets = split(file);
  return join(std::span(packets).first(views)).file;
}

}  // namespace gfc_test
