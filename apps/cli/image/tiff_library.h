#pragma once

#include <tiffio.h>

#include <string>

namespace cli {

// libtiff brings a dozen libraries with it, which take longer to load than a picture takes to decode. So it is loaded
// when the first TIFF file is read.
struct TiffLibrary {
  // `file` is for the message, should the library be missing.
  static const TiffLibrary& get(const std::string& file);

  decltype(&TIFFOpenOptionsAlloc) options_alloc;
  decltype(&TIFFOpenOptionsFree) options_free;
  decltype(&TIFFOpenOptionsSetErrorHandlerExtR) set_error_handler;
  decltype(&TIFFOpenOptionsSetWarningHandlerExtR) set_warning_handler;
  decltype(&TIFFClientOpenExt) open;
  decltype(&TIFFClose) close;
  decltype(&TIFFGetFieldDefaulted) field;
  decltype(&TIFFSetField) set_field;
  decltype(&TIFFIsTiled) is_tiled;
  decltype(&TIFFScanlineSize) row_size;
  decltype(&TIFFReadScanline) read_row;
  decltype(&TIFFReadEncodedTile) read_tile;
};

}  // namespace cli
