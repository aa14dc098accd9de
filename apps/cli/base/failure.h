#pragma once

#include <cerrno>
#include <stdexcept>
#include <string>
#include <system_error>

#include "base/text.h"

namespace cli {

// Bad or damaged data, or a file that cannot be read or written: exit status 1.
class Failure : public std::runtime_error {
 public:
  template <class... Parts>
  Failure(const std::string& file, const Parts&... cause) : std::runtime_error(concat(file, ": ", cause...)) {}
};

// A wrong call: exit status 2.
class UsageError : public std::runtime_error {
 public:
  template <class... Parts>
  explicit UsageError(const std::string& first, const Parts&... rest) : std::runtime_error(concat(first, rest...)) {}
};

// The failure that errno describes.
inline Failure system_failure(const std::string& file) { return {file, std::generic_category().message(errno)}; }

inline Failure truncation(const std::string& file, const char* type) {
  return {file, "the ", type, " file is truncated"};
}

}  // namespace cli
