// What every mode gives to the rest of the library. dispatch/modes.cpp lists the modes.
#pragma once

#include <initializer_list>
#include <memory>

#include "base/statistics.h"
#include "base/thread_pool.h"
#include "unit/demand.h"
#include "unit/packed_view.h"
#include "unit/reference_store.h"
#include "unit/region.h"
#include "unit/unit_header.h"

#if GFC_HAS_ENCODER
#define GFC_IF_ENCODER(function) function
#else
#define GFC_IF_ENCODER(function) nullptr
#endif

namespace gfc {

class ModeEncoder;
struct EncodeJob;

// Decodes the segments of one unit. Views are named by their index in the plan, and different ones may be decoded at
// once.
class ModeDecoder {
 public:
  virtual ~ModeDecoder() = default;

  // Comes before the first view, and only if a region is asked for. A mode may then skip what the focus does not need,
  // and `image` is not called. The focus lasts as long as the run.
  virtual void focus(const Focus& /*focus*/) {}
  // Leaves the view in the store. It reports to `statistics`, unless that is null.
  virtual void decode(int index, ByteSpan segment, Statistics* statistics) = 0;
  virtual Image image(int index) const = 0;
  // As `cropped` makes it. The window is that of the focus, unless the view is whole.
  virtual Image window(int index, const Rect& window) const { return cropped(image(index), window); }

  // Only where the header has backgrounds.
  virtual const packed::View* packed(int /*index*/) const { return nullptr; }
  // Only where the header has sources: the region of each pixel of a view, from the segment of its source.
  virtual Plane<int32_t> regions(int /*index*/, ByteSpan /*segment*/) const { return {}; }
};

class OptionSet {
 public:
  constexpr OptionSet(std::initializer_list<gfc_encoder_option> options = {}) {
    for (const gfc_encoder_option option : options) set(option, true);
  }

  bool operator==(const OptionSet&) const = default;
  constexpr bool has(gfc_encoder_option option) const { return (bits_ >> option & 1) != 0; }
  constexpr void set(gfc_encoder_option option, bool is_member) {
    bits_ = is_member ? bits_ | uint64_t{1} << option : bits_ & ~(uint64_t{1} << option);
  }

 private:
  uint64_t bits_ = 0;
};

struct Mode {
  int code;     // In the stream.
  gfc_mode id;  // In the API, where two modes share one if they take different content.
  const char* name;
  gfc_profile profile;  // The narrowest that has it.
  ToolFlags tools;      // Those that it can decode.

  // What its encoder takes, beside the options of all modes.
  bool takes_pictures;
  bool takes_depth_maps;
  OptionSet options;

  // Reads the rest of the chunk HEAD, the plan included.
  void (*read_header)(FieldReader& fields, UnitHeader& header);
  ModeDemand (*demand)(const UnitHeader& header);
  std::unique_ptr<ModeDecoder> (*make_decoder)(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool);
  std::unique_ptr<ModeEncoder> (*make_encoder)(const EncodeJob& job);  // Null in a decoder-only build.
};

// For Mode::make_decoder.
template <class Decoder>
std::unique_ptr<ModeDecoder> make_mode_decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool) {
  return std::make_unique<Decoder>(header, store, pool);
}

}  // namespace gfc
