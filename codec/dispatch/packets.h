// Between units and their packets, one for each view: see spec/carriage.md.
#pragma once

#include <deque>

#include "dispatch/modes.h"

namespace gfc {

// With their padding, for the views that the unit shows.
std::vector<uint64_t> packet_sizes(const Unit& unit);

class Splitter {
 public:
  struct Packet {
    Bytes data;
    bool is_key = false;
  };

  void add(ByteSpan bytes);
  // Nothing if the packet's bytes are not all there.
  std::optional<Packet> next();

 private:
  bool start_unit();

  Bytes bytes_;
  size_t sent_ = 0;  // Of those bytes.
  std::deque<uint64_t> sizes_;
  uint64_t unit_left_ = 0;
  bool is_key_ = false;
};

class Joiner {
 public:
  struct Outcome {
    uint32_t packets = 0;
    uint32_t views = 0;
    Bytes units{};
    std::exception_ptr loss = nullptr;
  };

  void add(ByteSpan packet, bool is_key);
  void finish();

  std::deque<Outcome> outcomes;

 private:
  void gather(ByteSpan packet);
  void settle(Outcome outcome);

  Bytes bytes_;
  uint32_t packets_ = 0;
  std::optional<Unit> unit_;  // Once its head is whole.
  std::vector<int> views_;    // Those that it shows.
};

}  // namespace gfc
