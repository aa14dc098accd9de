#include "gfc/packets.h"

#include "api/decoder.h"
#include "dispatch/packets.h"

// NOLINTBEGIN(readability-identifier-naming): the C API names these.
struct gfc_splitter {
  gfc::Splitter splitter;
  gfc::Bytes given;
  std::string error;
};

struct gfc_joiner {
  gfc::Joiner joiner;
  gfc::Bytes given;
  std::string error;
};
// NOLINTEND(readability-identifier-naming)

namespace gfc {
namespace {

constexpr uint8_t kConfigurationVersion = 1;

template <class Handle, class Body>
gfc_result with_handle(Handle* handle, Body body) {
  return handle != nullptr ? guarded(handle->error, body) : GFC_ERROR_ARGUMENT;
}

ByteSpan bytes_at(const void* data, size_t size) {
  require(data != nullptr || size == 0, "the data is null");
  return {static_cast<const uint8_t*>(data), size};
}

}  // namespace
}  // namespace gfc

using gfc::require;
using gfc::with_handle;

gfc_result gfc_decoder_packet_sizes(gfc_decoder* decoder, uint64_t* sizes, size_t count) {
  return gfc::with_decoder(decoder, [&](gfc_decoder& d) {
    const gfc_decoder::Unit& unit = d.current_unit();
    require(sizes != nullptr && std::cmp_equal(count, unit.description.grid.view_count()),
            "there must be room for one size for each view");
    const int earlier = unit.frame * unit.header.description.grid.view_count();
    std::copy_n(gfc::packet_sizes(unit).begin() + earlier, count, sizes);
  });
}

gfc_splitter* gfc_splitter_create() { return gfc::create_handle<gfc_splitter>(); }

void gfc_splitter_destroy(gfc_splitter* splitter) { delete splitter; }

gfc_result gfc_splitter_add(gfc_splitter* splitter, const void* data, size_t size) {
  return with_handle(splitter, [&] { splitter->splitter.add(gfc::bytes_at(data, size)); });
}

gfc_result gfc_splitter_next(gfc_splitter* splitter, const void** data, size_t* size, int* is_key) {
  std::optional<gfc::Splitter::Packet> packet;
  const gfc_result result = with_handle(splitter, [&] {
    require(data != nullptr && size != nullptr, "the pointer for the data or its size is null");
    packet = splitter->splitter.next();
  });
  if (result != GFC_OK) gfc_splitter_reset(splitter);
  if (!packet) return result == GFC_OK ? GFC_END : result;
  splitter->given = std::move(packet->data);
  *data = splitter->given.data();
  *size = splitter->given.size();
  if (is_key != nullptr) *is_key = packet->is_key ? 1 : 0;
  return GFC_OK;
}

void gfc_splitter_reset(gfc_splitter* splitter) {
  with_handle(splitter, [&] { splitter->splitter = {}; });
}

const char* gfc_splitter_error(const gfc_splitter* splitter) {
  return splitter != nullptr ? splitter->error.c_str() : "no splitter";
}

gfc_joiner* gfc_joiner_create() { return gfc::create_handle<gfc_joiner>(); }

void gfc_joiner_destroy(gfc_joiner* joiner) { delete joiner; }

gfc_result gfc_joiner_add(gfc_joiner* joiner, const void* data, size_t size, int is_key) {
  return with_handle(joiner, [&] {
    require(size > 0, "the packet is empty");
    joiner->joiner.add(gfc::bytes_at(data, size), is_key != 0);
  });
}

gfc_result gfc_joiner_finish(gfc_joiner* joiner) {
  return with_handle(joiner, [&] { joiner->joiner.finish(); });
}

gfc_result gfc_joiner_next(gfc_joiner* joiner, const void** data, size_t* size, uint32_t* packets, uint32_t* views) {
  if (joiner != nullptr && joiner->joiner.outcomes.empty()) return GFC_END;
  return with_handle(joiner, [&] {
    require(data != nullptr && size != nullptr && packets != nullptr && views != nullptr,
            "a pointer for a result is null");
    gfc::Joiner::Outcome outcome = std::move(joiner->joiner.outcomes.front());
    joiner->joiner.outcomes.pop_front();
    joiner->given = std::move(outcome.units);
    *data = joiner->given.data();
    *size = joiner->given.size();
    *packets = outcome.packets;
    *views = outcome.views;
    if (outcome.loss) std::rethrow_exception(outcome.loss);
  });
}

void gfc_joiner_reset(gfc_joiner* joiner) {
  with_handle(joiner, [&] { joiner->joiner = {}; });
}

const char* gfc_joiner_error(const gfc_joiner* joiner) {
  return joiner != nullptr ? joiner->error.c_str() : "no joiner";
}

gfc_result gfc_configuration_write(const gfc_description* description, gfc_profile profile, uint8_t* record) {
  if (description == nullptr || record == nullptr || profile < GFC_PROFILE_CORE || profile > GFC_PROFILE_EXTENDED)
    return GFC_ERROR_ARGUMENT;
  const gfc::ImageFormat& format = description->format;
  const int fields[GFC_CONFIGURATION_SIZE] = {
      gfc::kConfigurationVersion, profile,
      format.colour_model,        format.chroma_shift_x + 2 * format.chroma_shift_y,
      format.has_alpha ? 1 : 0,   description->sample_type,
      format.max_value >> 8,      format.max_value & UINT8_MAX};
  std::ranges::transform(fields, record, [](int field) { return static_cast<uint8_t>(field); });
  return GFC_OK;
}

gfc_result gfc_configuration_read(const void* record, size_t size, gfc_description* description, gfc_profile* profile) {
  return gfc::guarded([&] {
    const gfc::ByteSpan bytes = gfc::bytes_at(record, size);
    if (size > 0 && bytes[0] != gfc::kConfigurationVersion) throw gfc::Error(GFC_ERROR_UNSUPPORTED, "version");
    if (size < GFC_CONFIGURATION_SIZE) throw gfc::Error(GFC_ERROR_TRUNCATED, "record");
    const std::pair<gfc_property, int> properties[] = {
        {GFC_COLOUR_MODEL, bytes[2]}, {GFC_CHROMA_SHIFT_X, bytes[3] % 2}, {GFC_CHROMA_SHIFT_Y, bytes[3] / 2},
        {GFC_HAS_ALPHA, bytes[4]},    {GFC_SAMPLE_TYPE, bytes[5]},        {GFC_MAX_VALUE, bytes[6] << 8 | bytes[7]}};
    gfc_description stated = description != nullptr ? *description : gfc_description();
    for (const auto& [property, value] : properties) {
      if (gfc_description_set(&stated, property, value) != GFC_OK) throw gfc::Error(GFC_ERROR_DAMAGED, "record");
    }
    if (description != nullptr) *description = std::move(stated);
    if (profile != nullptr) *profile = static_cast<gfc_profile>(bytes[1]);
  });
}
