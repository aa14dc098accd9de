#pragma once

#include <stdexcept>
#include <string>

#include "gfc/gfc.h"

namespace gfc {

// The one exception of the library. The C API turns it into a result code and a sentence.
class Error : public std::runtime_error {
 public:
  Error(gfc_result code, const std::string& detail) : std::runtime_error(detail), code_(code) {}
  gfc_result code() const { return code_; }

 private:
  gfc_result code_;
};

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
