#include "views/packing.h"

#include <cmath>
#include <numeric>
#include <set>

#include "common/failure.h"

namespace gfcapps::files {
namespace {

constexpr char kPackingTag[] = "layo";
constexpr size_t kQuiltFields = 5;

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
void for_each_run(const PictureFormat& view, const Sheet& sheet, const Place& tile, const Copy& copy) {
  const size_t pixel = view.pixel_size();
  for (int y = 0; y < view.height; ++y) {
    if (sheet.packing != GFC_PACKING_LENSLET) {
      copy(y, 0, sheet.spare_height + tile.row * view.height + y, tile.column * view.row_size(), view.row_size());
      continue;
    }
    for (int x = 0; x < view.width; ++x)
      copy(y, x * pixel, y * sheet.tiles.rows + tile.row, (x * sheet.tiles.columns + tile.column) * pixel, pixel);
  }
}

// Of the spare pixels in a row of the image.
size_t spare_offset(const Sheet& sheet, const PictureFormat& image, int y) {
  return y < sheet.spare_height ? 0 : (image.width - sheet.spare_width) * image.pixel_size();
}

// How much the image differs from itself one tile further on, across and down.
double difference_of_tiles(const Raster& image, const Grid& tiles) {
  constexpr int kMostRows = 128;
  const PictureFormat& format = image.format();
  double total = 0;
  for (const auto& [across, down] : {std::pair(format.width / tiles.columns, 0), {0, format.height / tiles.rows}}) {
    double sum = 0;
    double count = 0;
    for (int y = 0; y + down < format.height; y += format.height / kMostRows + 1) {
      const std::vector<double> first = image.reals(y);
      const std::vector<double> second = image.reals(y + down);
      for (size_t i = 0, shift = across * format.channels(); i + shift < first.size(); ++i, ++count)
        sum += std::abs(first[i] - second[i + shift]);
    }
    total += sum / std::max(count, 1.0);
  }
  return total;
}

}  // namespace

Grid Sheet::grid() const { return packing == GFC_PACKING_QUILT ? Grid{1, tiles.rows * tiles.columns} : tiles; }

Place Sheet::tile_of(uint32_t position) const {
  Place tile = tiles.place_of(position);
  if (packing == GFC_PACKING_QUILT) tile.row = tiles.rows - 1 - tile.row;
  return tile;
}

gfc_packing packing_of(const gfcpp::DescriptionRef& description) { return sheet_of(description).packing; }

Sheet sheet_of(const gfcpp::DescriptionRef& description) {
  const Bytes block = description.metadata(kPackingTag);
  const Grid grid = {description.get(GFC_ROWS), description.get(GFC_COLUMNS)};
  if (!block.empty() && block[0] <= GFC_PACKING_MOSAIC) return {static_cast<gfc_packing>(block[0]), grid};
  if (block.size() >= kQuiltFields && block[0] == GFC_PACKING_QUILT) {
    const Sheet quilt = {GFC_PACKING_QUILT, {block[1] + 1, block[2] + 1}, block[3], block[4]};
    if (quilt.grid() == grid) return quilt;
  }
  return {GFC_PACKING_VIEWS, grid};
}

void store_sheet(const Sheet& sheet, const Raster& image, DescriptionEditor description) {
  Blob block = {static_cast<uint8_t>(sheet.packing)};
  if (sheet.packing == GFC_PACKING_QUILT) {
    for (const int field : {sheet.tiles.rows - 1, sheet.tiles.columns - 1, sheet.spare_width, sheet.spare_height})
      block.push_back(field);
    const PictureFormat& format = image.format();
    for (int y = 0; y < format.height; ++y)
      append(block, after({image.row_bytes(y), format.row_size()}, spare_offset(sheet, format, y)));
    reorder_samples(std::span(block).subspan(kQuiltFields), format.sample_size(), std::endian::little);
  }
  description.set_metadata(kPackingTag, block);
}

void restore_spare_pixels(const Sheet& sheet, const gfcpp::DescriptionRef& description, Raster& image) {
  const PictureFormat& format = image.format();
  Blob spare = blob_of(after(description.metadata(kPackingTag), kQuiltFields));
  reorder_samples(spare, format.sample_size(), std::endian::little);
  Bytes rest = spare;
  for (int y = 0; y < format.height; ++y) {
    const size_t start = spare_offset(sheet, format, y);
    const size_t size = std::min(format.row_size() - start, rest.size());
    std::copy_n(rest.begin(), size, image.row_bytes(y) + start);
    rest = rest.subspan(size);
  }
}

Sheet cut_sheet(const std::string& file, const PictureFormat& image, gfc_packing packing, const Grid& tiles) {
  const Sheet sheet = {packing, tiles, image.width % tiles.columns, image.height % tiles.rows};
  if (sheet.grid().columns > kMaxGridSide)
    throw UsageError(file, ": a quilt may have ", kMaxGridSide, " views at most");
  const bool is_cut = packing == GFC_PACKING_QUILT ? image.width >= tiles.columns && image.height >= tiles.rows
                                                   : sheet.spare_width + sheet.spare_height == 0;
  if (is_cut) return sheet;
  const std::vector<std::string> grids = grids_that_divide(image, tiles);
  throw UsageError(file, " is ", image.width, " pixels wide and ", image.height, " high, which ",
                   counted(tiles.rows, "row"), " and ", counted(tiles.columns, "column"), " do not divide; ",
                   grids.empty() ? "no grid does" : "--grid could be " + joined(grids, ", "),
                   packing == GFC_PACKING_MOSAIC ? "; --layout quilt keeps pixels to spare" : "");
}

PictureFormat view_format(PictureFormat image, const Sheet& sheet) {
  image.width /= sheet.tiles.columns;
  image.height /= sheet.tiles.rows;
  return image;
}

PictureFormat packed_format(const Context& context, const std::string& file, PictureFormat view, const Sheet& sheet) {
  const int64_t width = int64_t{view.width} * sheet.tiles.columns + sheet.spare_width;
  const int64_t height = int64_t{view.height} * sheet.tiles.rows + sheet.spare_height;
  context.check_size(file, width, height);
  view.width = static_cast<int>(width);
  view.height = static_cast<int>(height);
  return view;
}

bool looks_swapped(const Raster& image, const Sheet& sheet) {
  constexpr double kClearly = 0.7;
  const Grid& tiles = sheet.tiles;
  return sheet.packing != GFC_PACKING_LENSLET && tiles.rows != tiles.columns &&
         difference_of_tiles(image, {tiles.columns, tiles.rows}) < kClearly * difference_of_tiles(image, tiles) &&
         std::min(image.format().width, image.format().height) >= std::max(tiles.rows, tiles.columns);
}

Raster unpack_view(const Raster& image, const Sheet& sheet, const Place& tile) {
  Raster view(view_format(image.format(), sheet));
  for_each_run(view.format(), sheet, tile, [&](int y, size_t x, int image_y, size_t image_x, size_t size) {
    std::copy_n(image.row_bytes(image_y) + image_x, size, view.row_bytes(y) + x);
  });
  return view;
}

void pack_view(const Raster& view, const Sheet& sheet, const Place& tile, Raster& image) {
  for_each_run(view.format(), sheet, tile, [&](int y, size_t x, int image_y, size_t image_x, size_t size) {
    std::copy_n(view.row_bytes(y) + x, size, image.row_bytes(image_y) + image_x);
  });
}

}  // namespace gfcapps::files
