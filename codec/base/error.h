#pragma once

#include <stdexcept>
#include <string>

#include "gfc/gfc.h"

namespace gfc {

// The exception of the library. The C API turns it into a result code and a sentence.
class Error : public std::runtime_error {
 public:
  Error(gfc_result code, const std::string& detail) : std::runtime_error(detail), code_(code) {}
  gfc_result code() const { return code_; }

 private:
  gfc_result code_;
};

// How far a unit passes one of a decoder's limits.
struct Excess {
  gfc_decoder_option option;
  int64_t value;
  int64_t limit;
};

class LimitError : public Error {
 public:
  LimitError(const Excess& by, const std::string& detail) : Error(GFC_ERROR_LIMIT, detail), excess(by) {}

  Excess excess;
};

// Refuses a wrong call.
inline void require(bool condition, std::string_view detail) {
  if (!condition) throw Error(GFC_ERROR_ARGUMENT, std::string(detail));
}

// Returns a syntax element's value, or refuses the stream under the element's name in the specification.
template <class T>
T in_range(const char* element, T value, std::type_identity_t<T> low, std::type_identity_t<T> high) {
  if (value < low || value > high) {
    throw Error(GFC_ERROR_DAMAGED, std::string(element) + " is " + std::to_string(value) + ", outside its range of " +
                                       std::to_string(low) + " to " + std::to_string(high));
  }
  return value;
}

}  // namespace gfc
