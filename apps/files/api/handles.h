// The handles that several parts of the C API use, and the barrier that no exception crosses.
#pragma once

#include <memory>

#include "common/description.h"
#include "gfc/files.h"
#include "image/raster.h"
#include "io/input.h"
#include "io/output.h"

// NOLINTBEGIN(readability-identifier-naming): the C API names these.

struct gfc_files {
  gfcapps::files::Context context;
  std::string sentence;
  const char* error = "";  // The sentence, or words that need no memory.
};

struct gfc_input {
  gfc_files* files;
  std::shared_ptr<gfcapps::files::Input> source;
};

struct gfc_output {
  gfc_files* files;
  gfcapps::files::OutputFile file;
};

struct gfc_image {
  gfc_files* files;
  gfcapps::files::Raster raster;
};

// NOLINTEND(readability-identifier-naming)

namespace gfcapps::files {

// Turns the exception that is being handled into a result, and keeps its sentence.
gfc_result record_exception(gfc_files& files) noexcept;

inline gfc_files* owner_of(gfc_files* files) { return files; }

template <class Handle>
gfc_files* owner_of(const Handle* handle) {
  return handle->files;
}

// Runs the body of a function of the API.
template <class Handle, class Body>
gfc_result guarded(Handle* handle, const Body& body) noexcept {
  if (handle == nullptr) return GFC_ERROR_ARGUMENT;
  try {
    body();
    return GFC_OK;
  } catch (...) {
    return record_exception(*owner_of(handle));
  }
}

inline void require(bool condition, const char* otherwise) {
  if (!condition) throw UsageError(otherwise);
}

template <class T>
T* given(T* pointer) {
  require(pointer != nullptr, "an argument is NULL");
  return pointer;
}

inline gfcpp::DescriptionRef described(const gfc_description* description) {
  return gfcpp::DescriptionRef(given(description));
}

// Likewise for a function that gives a new handle, which `make` returns.
template <class Handle, class Made, class Make>
gfc_result create(Handle* handle, Made** made, const Make& make) noexcept {
  if (made != nullptr) *made = nullptr;
  return guarded(handle, [&] {
    Made*& result = *given(made);
    result = make();
  });
}

// Nothing for GFC_FILE_AUTO.
inline std::optional<gfc_file_type> wanted_type(int type) {
  require(type >= GFC_FILE_AUTO && type <= GFC_FILE_NPY, "the type of file is unknown");
  return type == GFC_FILE_AUTO ? std::nullopt : std::optional(static_cast<gfc_file_type>(type));
}

}  // namespace gfcapps::files
