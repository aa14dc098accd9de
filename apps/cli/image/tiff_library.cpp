#include "image/tiff_library.h"

#include <dlfcn.h>

#include "base/failure.h"

namespace cli {
namespace {

TiffLibrary load(const std::string& file) {
  const auto checked = [&](void* pointer) {
    if (pointer == nullptr) throw Failure(file, "reading TIFF needs libtiff 4.5 or later: ", dlerror());
    return pointer;
  };
  void* handle = checked(dlopen(GFC_TIFF_LIBRARY, RTLD_NOW));
  const auto find = [&]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(checked(dlsym(handle, name)));
  };
  TiffLibrary library{};
  find(library.options_alloc, "TIFFOpenOptionsAlloc");
  find(library.options_free, "TIFFOpenOptionsFree");
  find(library.set_error_handler, "TIFFOpenOptionsSetErrorHandlerExtR");
  find(library.set_warning_handler, "TIFFOpenOptionsSetWarningHandlerExtR");
  find(library.open, "TIFFClientOpenExt");
  find(library.close, "TIFFClose");
  find(library.field, "TIFFGetFieldDefaulted");
  find(library.set_field, "TIFFSetField");
  find(library.is_tiled, "TIFFIsTiled");
  find(library.row_size, "TIFFScanlineSize");
  find(library.read_row, "TIFFReadScanline");
  find(library.read_tile, "TIFFReadEncodedTile");
  return library;
}

}  // namespace

const TiffLibrary& TiffLibrary::get(const std::string& file) {
  static const TiffLibrary library = load(file);
  return library;
}

}  // namespace cli
