#pragma once

#include <optional>
#include <string>

#include "image/formats.h"
#include "image/raster.h"
#include "io/output.h"

namespace gfcapps::files {

// The format of a file that is read is found from its content.
bool is_image(Input& input);
// Throws if it is an image of a format that is known and not read, such as WebP.
void refuse_other_format(Input& input);
// With a `float_step`, 64-bit floats are rounded to 32 bits, and not refused.
std::unique_ptr<ImageReader> open_image(Input& input, double float_step = 0);

// The type that a name's extension stands for, in any letter case.
std::optional<gfc_file_type> file_type_of(const std::string& name);
// Whether the extension is that of JPEG or BMP, which gfc reads and does not write.
bool is_read_only_type(const std::string& name);
// Whether --format has one name for both.
bool is_same_family(gfc_file_type a, gfc_file_type b);
// The type that an output's name or else `wanted` asks for. Throws if they disagree, or the extension is unknown.
gfc_file_type output_type(const std::string& path, std::optional<gfc_file_type> wanted, gfc_file_type otherwise);
// Whether a file of the type holds the values of such samples.
bool can_hold(gfc_file_type type, const PictureFormat& format);
// PNG; or PFM, or else TIFF, for what PNG cannot hold.
gfc_file_type usual_type(const PictureFormat& format);
// With its dot.
std::string extension_for(gfc_file_type type, const PictureFormat& format);

// Where the type has no place for some of the metadata, it says so, and applies what it can to the samples.
// `tiles` are the views of a mosaic, which get axes of their own in an array.
void write_image(Context& context, Rows rows, gfc_file_type type, Writer& writer, Metadata metadata, int threads,
                 const Grid& tiles = {});

}  // namespace gfcapps::files
