// The reader, and the writer if there is one, of each format of image files.
#pragma once

#include <memory>

#include "common/grid.h"
#include "image/leftovers.h"
#include "image/metadata.h"
#include "image/raster.h"
#include "io/input.h"
#include "io/output.h"

namespace gfcapps::files {

// An image file whose header has been read. Its input must outlast it.
class ImageReader {
 public:
  explicit ImageReader(Input& input) : input_(input) {}
  virtual ~ImageReader() = default;

  const PictureFormat& format() const { return format_; }
  const Metadata& metadata() const { return metadata_; }
  // The views of an array, which the raster holds side by side.
  const Grid& tiles() const { return tiles_; }
  // May be called once. A note then names all that the file holds beyond the samples and the metadata.
  Raster read() {
    Raster raster = read_samples();
    leftovers_.report(input_);
    return raster;
  }

 protected:
  virtual Raster read_samples() = 0;

  Input& input_;
  Leftovers leftovers_;
  PictureFormat format_;
  Metadata metadata_;
  Grid tiles_;
};

constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1a\n";

inline bool is_png(Bytes signature) { return text_of(signature).starts_with(kPngSignature); }

// A palette becomes RGB and a transparent colour becomes alpha. Anything else keeps its channels and depth.
std::unique_ptr<ImageReader> open_png(Input& input);

// Samples whose maximum PNG lacks are scaled up, and marked with their significant bits.
// The bytes do not depend on the number of threads.
void write_png(Context& context, const Rows& rows, Writer& writer, const Metadata& metadata, int threads);

// PBM, PGM and PPM, as bytes or as text, and PAM.
bool is_pnm(Bytes signature);
std::unique_ptr<ImageReader> open_pnm(Input& input);

// PGM or PPM, or PAM where there is alpha.
void write_pnm(const Rows& rows, Writer& writer);
void write_pam(const Rows& rows, Writer& writer);
// As write_pnm, if the picture is not black and white.
void write_pbm(const Rows& rows, Writer& writer);

inline bool is_jpeg(Bytes signature) { return text_of(signature).starts_with("\xff\xd8\xff"); }

// Gives grey or RGB.
std::unique_ptr<ImageReader> open_jpeg(Input& input);

bool is_bmp(Bytes signature);

// A palette becomes RGB, or grey if all its colours are. Channels of fewer than 8 bits are scaled up.
std::unique_ptr<ImageReader> open_bmp(Input& input);

// Grey, RGB or a palette, with or without alpha. Here and in .npy, 64-bit floats need a `float_step`.
std::unique_ptr<ImageReader> open_tiff(Input& input, double float_step);
void write_tiff(Context& context, const Rows& rows, Writer& writer, const Metadata& metadata);

// Portable float maps, of one channel or three.
bool is_pfm(Bytes signature);
std::unique_ptr<ImageReader> open_pfm(Input& input);
void write_pfm(const Rows& rows, Writer& writer);

inline bool is_exr(Bytes signature) { return text_of(signature).starts_with("v/1\x01"); }

// Up to four channels of the first part. Both throw in a build without OpenEXR.
std::unique_ptr<ImageReader> open_exr(Input& input);
void write_exr(Rows rows, Writer& writer, const Metadata& metadata);

bool is_npy(Bytes signature);
std::unique_ptr<ImageReader> open_npy(Input& input, double float_step);
void write_npy(Rows rows, Writer& writer, const Metadata& metadata, const Grid& tiles);

}  // namespace gfcapps::files
