// The decoder's handle, and the steps that several of its functions take.
#pragma once

#include "api/execution.h"
#include "api/handles.h"
#include "dispatch/group_decoder.h"

// NOLINTNEXTLINE(readability-identifier-naming): the C API names it.
struct gfc_decoder {
  // A unit, and the frame of it that the caller is at.
  struct Unit : gfc::Unit {
    using gfc::Unit::Unit;

    bool has_time() const { return header.tools.has(gfc::Tool::kTime); }
    // Once the description is that of the whole frame.
    void hide_cut_views();

    int frame = 0;
    std::vector<uint64_t> packet_starts = packet_bounds();
    gfc_description description{header.description};
    gfc::Demand whole_demand = demand();
  };

  const Unit& current_unit() const;
  void open_memory(const void* data, size_t size);
  // Returns false at the end of the source.
  bool read_next_unit(bool takes_any_samples);
  // Of decoding all views, or the one at this position.
  gfc::Demand check_demand(std::optional<int> only) const;
  // The request says which views are wanted and where they go; the decoder's settings say the rest. The library keeps
  // `gathered` bytes of them for the caller.
  void run(gfc::DecodeRequest request, double gathered = 0);

  gfc::Execution execution;
  gfc::Limits limits;
  bool gathers_statistics = false;
  bool salvage = false;
  bool any_samples = false;
  bool source_seeks = false;
  std::optional<gfc::Rect> region;

  std::optional<gfc::Source> source;
  uint64_t next_offset = 0;
  bool lost = false;  // The last head was bad, so the next must be searched for.
  std::shared_ptr<Unit> unit;
  gfc::GroupDecoder group;  // Its planes come from the execution's buffers.
  gfc::Statistics statistics;
  std::string error;
  std::optional<gfc::Excess> excess;  // If that is what the error is.
};

namespace gfc {

template <class Body>
gfc_result with_decoder(gfc_decoder* decoder, Body body) {
  if (decoder == nullptr) return GFC_ERROR_ARGUMENT;
  std::optional<Excess> excess;
  const gfc_result result = guarded(decoder->error, [&] {
    try {
      body(*decoder);
    } catch (const LimitError& error) {
      excess = error.excess;
      throw;
    }
  });
  if (result != GFC_OK) decoder->excess = excess;
  return result;
}

}  // namespace gfc
