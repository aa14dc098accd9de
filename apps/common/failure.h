#pragma once

#include <stdexcept>
#include <string>

#include "common/text.h"
#include "gfc/gfc.h"

namespace gfcapps {

// Bad or damaged data, or a file that cannot be read or written. The command exits with status 1.
class Failure : public std::runtime_error {
 public:
  template <class... Parts>
  Failure(gfc_result code, const std::string& file, const Parts&... cause)
      : std::runtime_error(concat(file, ": ", cause...)), code_(code) {}
  template <class... Parts>
  Failure(const std::string& file, const Parts&... cause) : Failure(GFC_ERROR_DAMAGED, file, cause...) {}

  gfc_result code() const { return code_; }

 private:
  gfc_result code_;
};

// A wrong call. The command exits with status 2.
class UsageError : public std::runtime_error {
 public:
  template <class... Parts>
  explicit UsageError(const std::string& first, const Parts&... rest) : std::runtime_error(concat(first, rest...)) {}
};

}  // namespace gfcapps
