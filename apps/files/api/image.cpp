#include "api/handles.h"
#include "image/float_samples.h"
#include "image/image_file.h"
#include "views/transfer.h"
#include "views/view_metadata.h"

using namespace gfcapps;
using namespace gfcapps::files;

namespace {

constexpr char kImageName[] = "an image";

void check_row(const gfc_image* image, int row) {
  require(row >= 0 && row < image->raster.format().height, "the row lies outside the image");
}

}  // namespace

gfc_result gfc_image_create(gfc_files* files, const gfc_description* description, gfc_image** image) {
  return create(files, image, [&] {
    const PictureFormat format = format_of(described(description));
    require(format.pixels() > 0, "the description has no width or no height");
    return new gfc_image{files, Raster(format)};
  });
}

gfc_result gfc_image_from_view(gfc_files* files, const gfc_description* description, const gfc_view* view,
                               gfc_image** image) {
  return create(files, image, [&] {
    check_colours(kImageName, described(description));
    return new gfc_image{files, rows_of_view(described(description), gfcpp::PushedView(given(view))).gather()};
  });
}

void gfc_image_destroy(gfc_image* image) { delete image; }

gfc_result gfc_image_describe(const gfc_image* image, gfc_description* description) {
  return guarded(image, [&] { DescriptionEditor(given(description)).set_shape(image->raster.format(), {{}, {0}}); });
}

void* gfc_image_samples(gfc_image* image) { return image->raster.row_bytes(0); }

gfc_result gfc_image_get_row(const gfc_image* image, int row, int max_value, uint16_t* samples) {
  return guarded(image, [&] {
    check_row(image, row);
    require(max_value >= 1 && max_value <= UINT16_MAX, "the maximum is out of range");
    const PictureFormat& format = image->raster.format();
    if (!format.is_typed()) return image->raster.get_row(row, max_value, given(samples));
    if (format.float_step == 0) throw UsageError("this needs unsigned samples, and the image is ", describe(format));
    std::ranges::copy(row_in_steps(kImageName, image->raster, row, format.float_step), given(samples));
  });
}

gfc_result gfc_image_set_row(gfc_image* image, int row, const uint16_t* samples) {
  return guarded(image, [&] {
    check_row(image, row);
    const PictureFormat& format = image->raster.format();
    require(!format.is_typed(), "the image's samples are not unsigned");
    uint16_t largest = 0;
    for (const uint16_t sample : std::span(given(samples), format.row_samples())) largest = std::max(largest, sample);
    require(largest <= format.max_value, "a sample is above the image's maximum");
    image->raster.set_row(row, samples);
  });
}

gfc_result gfc_image_to_view(const gfc_image* image, gfc_view* view) {
  return guarded(image, [&] { fill_view(image->raster, gfcpp::PulledView(given(view))); });
}

gfc_result gfc_image_turn_upright(gfc_image* image, int orientation) {
  return guarded(image, [&] {
    require(orientation >= 1 && orientation <= 8, "an orientation is a number from 1 to 8");
    if (orientation != 1) image->raster = upright(image->raster, orientation);
  });
}

void gfc_image_unmultiply(gfc_image* image) {
  if (image->raster.format().has_alpha) unmultiply(image->raster);
}

gfc_result gfc_image_convert_rendered(gfc_image* image, const gfc_description* description) {
  return guarded(image, [&] {
    const gfcpp::DescriptionRef unit = described(description);
    require(format_of(unit) == image->raster.format(), "the image does not have the format of the views");
    check_colours(kImageName, unit);
    if (const std::optional<YuvFormat> yuv = yuv_format_of(unit)) convert_rendered(*yuv, image->raster);
  });
}

gfc_result gfc_image_write(const gfc_image* image, gfc_output* output, gfc_file_type type,
                           const gfc_description* metadata) {
  return guarded(image, [&] {
    Context& context = image->files->context;
    Writer& writer = given(output)->file.writer();
    const gfcpp::DescriptionRef unit(metadata);
    const ViewMetadata views = metadata == nullptr ? ViewMetadata() : ViewMetadata(unit, layout_of(unit));
    write_image(context, Rows::borrowing(image->raster),
                output_type(writer.name(), wanted_type(type),
                            image->raster.format().is_typed() ? usual_type(image->raster.format()) : GFC_FILE_PNG),
                writer, views.shared(), context.threads);
  });
}
