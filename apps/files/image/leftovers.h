#pragma once

#include <string>
#include <vector>

#include "io/input.h"

namespace gfcapps::files {

// What a file holds that is neither samples nor metadata that is carried. A reader passes here each part of the file
// that it does not consume, whether or not it knows what that is.
class Leftovers {
 public:
  // `what` reads on from "left out".
  void add(const std::string& what);
  // Nothing if there are none.
  void add_bytes(uint64_t count, const char* where);
  // In one line.
  void report(const Input& input) const;

 private:
  std::vector<std::pair<std::string, uint64_t>> counts_;
  uint64_t unlisted_ = 0;
};

// The printable text that some bytes start with, in brackets after a space, to tell what they are. It may be empty.
std::string label_of(Bytes bytes);

}  // namespace gfcapps::files
