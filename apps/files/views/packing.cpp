#include "views/packing.h"

#include <numeric>
#include <set>

#include "common/failure.h"

namespace gfcapps::files {
namespace {

// The sides of a grid that divide the size and are nearest to the one wanted, from below and from above.
std::set<int> nearest_divisors(int size, int wanted) {
  std::set<int> sides;
  for (const int direction : {-1, 1}) {
    int side = wanted;
    while (side <= kMaxGridSide && size % side != 0) side += direction;
    if (side <= kMaxGridSide) sides.insert(side);
  }
  return sides;
}

std::vector<std::string> grids_that_divide(const PictureFormat& image, const Grid& wanted) {
  std::vector<std::string> grids;
  const auto add = [&](int rows, int columns) {
    const std::string grid = concat(rows, 'x', columns);
    const bool divides = image.height % rows == 0 && image.width % columns == 0;
    if (divides && rows * columns > 1 && std::ranges::count(grids, grid) == 0) grids.push_back(grid);
  };
  add(wanted.columns, wanted.rows);
  for (const int side : nearest_divisors(std::gcd(image.width, image.height), wanted.rows)) add(side, side);
  for (const int rows : nearest_divisors(image.height, wanted.rows)) {
    for (const int columns : nearest_divisors(image.width, wanted.columns)) add(rows, columns);
  }
  return grids;
}

// Calls `copy` with each run of bytes that a view and the image share: its row and offset in each, and its size.
template <class Copy>
void for_each_run(const PictureFormat& view, gfc_packing packing, const Grid& grid, const Place& place,
                  const Copy& copy) {
  const size_t pixel = view.pixel_size();
  for (int y = 0; y < view.height; ++y) {
    if (packing == GFC_PACKING_MOSAIC) {
      copy(y, 0, place.row * view.height + y, place.column * view.row_size(), view.row_size());
      continue;
    }
    for (int x = 0; x < view.width; ++x)
      copy(y, x * pixel, y * grid.rows + place.row, (x * grid.columns + place.column) * pixel, pixel);
  }
}

}  // namespace

gfc_packing packing_of(const gfcpp::DescriptionRef& description) {
  const Bytes block = description.metadata(kPackingTag);
  return !block.empty() && block[0] <= GFC_PACKING_MOSAIC ? static_cast<gfc_packing>(block[0]) : GFC_PACKING_VIEWS;
}

PictureFormat view_format(const std::string& file, PictureFormat image, const Grid& grid) {
  if (image.width % grid.columns != 0 || image.height % grid.rows != 0) {
    const std::vector<std::string> grids = grids_that_divide(image, grid);
    throw UsageError(file, " is ", image.width, " pixels wide and ", image.height, " high, which ",
                     counted(grid.rows, "row"), " and ", counted(grid.columns, "column"), " do not divide; ",
                     grids.empty() ? "no grid does" : "--grid could be " + joined(grids, ", "));
  }
  image.width /= grid.columns;
  image.height /= grid.rows;
  return image;
}

PictureFormat packed_format(const Context& context, const std::string& file, PictureFormat view, const Grid& grid) {
  context.check_size(file, int64_t{view.width} * grid.columns, int64_t{view.height} * grid.rows);
  view.width *= grid.columns;
  view.height *= grid.rows;
  return view;
}

Raster unpack_view(const Raster& image, gfc_packing packing, const Grid& grid, const Place& place) {
  Raster view(view_format("the image", image.format(), grid));
  for_each_run(view.format(), packing, grid, place, [&](int y, size_t x, int image_y, size_t image_x, size_t size) {
    std::copy_n(image.row_bytes(image_y) + image_x, size, view.row_bytes(y) + x);
  });
  return view;
}

void pack_view(const Raster& view, gfc_packing packing, const Grid& grid, const Place& place, Raster& image) {
  for_each_run(view.format(), packing, grid, place, [&](int y, size_t x, int image_y, size_t image_x, size_t size) {
    std::copy_n(view.row_bytes(y) + x, size, image.row_bytes(image_y) + image_x);
  });
}

}  // namespace gfcapps::files
