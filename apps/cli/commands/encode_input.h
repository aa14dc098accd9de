// What `gfc encode` reads: pictures or light fields with their depth, ready for the encoder.
#pragma once

#include "commands/encode.h"

namespace gfcapps::cli {

// One picture or light field.
class FrameInput {
 public:
  // The one that the options name.
  explicit FrameInput(const EncodeOptions& options);

  const gfcpp::Description& description() const { return description_; }
  // Reads a view, so that a file which lacks what it claims fails before the encoder makes room for it.
  void prepare() { views_.prepare(); }
  void pull(uint32_t position, gfcpp::PulledView view) { views_.pull(position, view); }

 private:
  friend class SequenceInput;
  FrameInput(const EncodeOptions& options, gfcpp::Importer views);

  void attach_depth(const EncodeOptions& options, gfcpp::Importer maps);

  std::optional<gfcpp::Importer> maps_;
  gfcpp::Importer views_;
  gfcpp::Description description_;
};

// The frames that the options name, with --sequence. It holds only their names.
class SequenceInput {
 public:
  explicit SequenceInput(const EncodeOptions& options);

  size_t size() const { return frames_.count(); }
  // In any order, and as often as is wanted.
  FrameInput open(size_t frame) const;

 private:
  const EncodeOptions& options_;
  gfcpp::FrameList frames_;
  std::optional<gfcpp::FrameList> maps_;
};

}  // namespace gfcapps::cli
