// NumPy's files of one array. The last axes are rows, columns and maybe channels; any before them count views.
#include "image/formats.h"

#include <cctype>
#include <cstring>

#include "image/float_samples.h"

namespace gfcapps::files {
namespace {

constexpr std::string_view kSignature = "\x93NUMPY";
constexpr size_t kLongestHeader = 1 << 16;

enum Axis { kViewRows, kViewColumns, kRows, kColumns, kChannels, kAxes };

struct ArrayType {
  std::string_view name;
  gfc_sample_type type;
  int max_value = UINT16_MAX;
};
constexpr ArrayType kTypes[] = {{"b1", GFC_SAMPLE_UNSIGNED, 1}, {"u1", GFC_SAMPLE_UNSIGNED, UINT8_MAX},
                                {"u2", GFC_SAMPLE_UNSIGNED},    {"i1", GFC_SAMPLE_INT8},
                                {"i2", GFC_SAMPLE_INT16},       {"u4", GFC_SAMPLE_UINT32},
                                {"i4", GFC_SAMPLE_INT32},       {"f2", GFC_SAMPLE_FLOAT16},
                                {"f4", GFC_SAMPLE_FLOAT32},     {"f8", GFC_SAMPLE_FLOAT32}};

// A bit for each axis that an array has.
int usual_axes(const Grid& tiles, int channels) {
  return tiles.positions() > 1 ? (1 << kAxes) - 1 : 1 << kRows | 1 << kColumns | (channels > 1 ? 1 << kChannels : 0);
}

class NpyReader : public ImageReader {
 public:
  NpyReader(Input& input, double float_step) : ImageReader(input) {
    const Blob start = input.signature();
    const size_t length_size = number_at(start, kSignature.size(), 1, std::endian::little) == 1 ? 2 : 4;
    const size_t length_offset = kSignature.size() + 2;
    const uint64_t length = number_at(start, length_offset, length_size, std::endian::little);
    if (length > kLongestHeader) fail("the header is too long");
    header_ = text_of(input.bytes_at(length_offset + length_size, length));
    if (header_.empty()) throw truncation(input.name(), ".npy");
    std::erase_if(header_, [](char letter) {
      return letter == '\'' || letter == '"' || std::isspace(static_cast<uint8_t>(letter)) != 0;
    });
    offset_ = length_offset + length_size + length;
    read_type(float_step);
    read_shape();
  }

  Raster read_samples() override {
    const uint64_t size = format_.pixels() * format_.channels() * item_size_;
    if (!input_.holds(offset_, size)) throw truncation(input_.name(), ".npy");
    leftovers_.add_bytes(input_.size() - offset_ - size, "after the array");
    Raster raster(format_);
    InputStream stream(input_, offset_);
    const int64_t sample = format_.sample_size();
    const int64_t pixel = sample * format_.channels();
    const int64_t row = pixel * format_.width;
    const int64_t strides[kAxes] = {row * sides_[kRows], pixel * sides_[kColumns], row, pixel, sample};
    std::array<int64_t, kAxes> index{};
    // The samples that follow each other both in the file and in the raster.
    const bool is_in_order = !is_column_major_ && item_size_ == sample;
    Blob run(is_in_order ? strides[kViewColumns] : item_size_);
    for (uint64_t done = 0; done < size; done += run.size()) {
      if (!stream.read(run)) throw truncation(input_.name(), ".npy");
      reorder_samples(run, item_size_, order_);
      if (format_.max_value == 1) std::ranges::transform(run, run.begin(), [](uint8_t truth) { return truth != 0; });
      uint8_t* place = raster.row_bytes(0);
      for (int axis = 0; axis < kAxes; ++axis) place += index[axis] * strides[axis];
      const uint32_t word = item_size_ > sample ? narrowed(run.data()) : 0;
      item_size_ > sample ? std::memcpy(place, &word, sizeof word) : std::memcpy(place, run.data(), run.size());
      for (int i = is_in_order ? kAxes - kColumns : 0; i < kAxes; ++i) {
        const int axis = is_column_major_ ? i : kAxes - 1 - i;
        if (++index[axis] < sides_[axis]) break;
        index[axis] = 0;
      }
    }
    return raster;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw Failure(input_.name(), "bad .npy: ", cause); }
  [[noreturn]] void refuse(const std::string& what) const {
    throw Failure(GFC_ERROR_UNSUPPORTED, input_.name(), "an array ", what, " is not supported");
  }

  std::string value_of(const std::string& key, const char* ends) const {
    const size_t found = header_.find(key);
    if (found == std::string::npos) fail("the header lacks " + key.substr(0, key.find(':')));
    const size_t start = found + key.size();
    return header_.substr(start, header_.find_first_of(ends, start) - start);
  }

  void read_type(double float_step) {
    const std::string name = value_of("descr:", ",}");
    const auto* type = std::ranges::find(kTypes, name.empty() ? "" : name.substr(1), &ArrayType::name);
    if (type == std::end(kTypes)) refuse("of type " + escaped(name.substr(0, 16)));
    item_size_ = name.back() - '0';
    if (item_size_ > 4 && float_step == 0) throw wide_floats_error(input_.name());
    order_ = name[0] == '>' ? std::endian::big : std::endian::little;
    format_.type = type->type;
    format_.max_value = type->max_value;
    is_column_major_ = value_of("fortran_order:", ",}") == "True";
  }

  void read_shape() {
    const std::string shape = value_of("shape:(", ")");
    std::vector<int64_t> sides;
    for (size_t start = 0; start < shape.size();) {
      const size_t end = std::min(shape.find(',', start), shape.size());
      // Python 2 marks long numbers.
      const size_t digits = end - start - (end > start && shape[end - 1] == 'L' ? 1 : 0);
      const std::optional<int> side = parse_number(shape.substr(start, digits), 0, INT32_MAX);
      if (!side) fail("the shape is not whole numbers");
      sides.push_back(*side);
      start = end + 1;
    }
    const int end = sides.size() > 2 && sides.back() <= 4 ? kAxes : kChannels;
    const int first = end - static_cast<int>(sides.size());
    if (first < 0 || first > kRows || std::ranges::count(sides, 0) > 0)
      refuse(concat("of shape (", escaped(shape.substr(0, 64)), ')'));
    std::ranges::copy(sides, sides_.begin() + first);
    if (std::max(sides_[kViewRows], sides_[kViewColumns]) > kMaxGridSide)
      refuse(concat("with more than ", kMaxGridSide, " views in a line"));
    tiles_ = {static_cast<int>(sides_[kViewRows]), static_cast<int>(sides_[kViewColumns])};
    input_.check_size(sides_[kColumns] * tiles_.columns, sides_[kRows] * tiles_.rows);
    format_.width = static_cast<int>(sides_[kColumns] * tiles_.columns);
    format_.height = static_cast<int>(sides_[kRows] * tiles_.rows);
    format_.colours = sides_[kChannels] < 3 ? 1 : 3;
    format_.has_alpha = sides_[kChannels] % 2 == 0;
    const int axes = (1 << end) - (1 << first);
    if (axes != usual_axes(tiles_, format_.channels())) metadata_[kAxesTag] = {static_cast<uint8_t>(axes)};
  }

  std::string header_;  // Without quotes and spaces.
  uint64_t offset_ = 0;
  int item_size_ = 0;
  std::endian order_ = std::endian::little;
  bool is_column_major_ = false;
  std::array<int64_t, kAxes> sides_ = {1, 1, 1, 1, 1};
};

}  // namespace

bool is_npy(Bytes signature) { return text_of(signature).starts_with(kSignature); }

std::unique_ptr<ImageReader> open_npy(Input& input, double float_step) {
  return std::make_unique<NpyReader>(input, float_step);
}

void write_npy(Rows rows, Writer& writer, const Metadata& metadata, const Grid& tiles) {
  const Raster raster = rows.format().float_step > 0 ? as_floats(std::move(rows)) : std::move(rows).gather();
  const PictureFormat& format = raster.format();
  const int sides[kAxes] = {tiles.rows, tiles.columns, format.height / tiles.rows, format.width / tiles.columns,
                            format.channels()};
  const Bytes stated = block_of(metadata, kAxesTag);
  // One view of a light field has no axes for the others.
  const int axes = stated.empty()
                       ? usual_axes(tiles, format.channels())
                       : stated[0] >> (tiles.positions() > 1 ? 0 : kRows) << (tiles.positions() > 1 ? 0 : kRows);
  std::vector<std::string> shape;
  for (int axis = 0; axis < kAxes; ++axis) {
    if ((axes >> axis & 1) != 0 || sides[axis] > 1 || axis == kRows || axis == kColumns)
      shape.push_back(concat(sides[axis]));
  }
  const ArrayType* type = std::ranges::find_if(
      kTypes, [&](const ArrayType& known) { return known.type == format.type && known.max_value >= format.max_value; });
  std::string text = concat("{'descr': '", format.sample_size() == 1 ? '|' : '<', type->name,
                            "', 'fortran_order': False, 'shape': (", joined(shape, ", "), "), }");
  constexpr size_t kAlignment = 64;
  text.append(kAlignment - 1 - (kSignature.size() + 4 + text.size()) % kAlignment, ' ') += '\n';
  Blob header = blob_of(bytes_of(kSignature));
  append_number(header, 1, 2, std::endian::little);
  append_number(header, text.size(), 2, std::endian::little);
  append(header, bytes_of(text));
  const size_t size = sides[kColumns] * format.pixel_size();
  write_rows(header, format.height * tiles.columns, size, writer, [&](int row, uint8_t* bytes) {
    const Place tile = tiles.place_of(row / sides[kRows]);
    std::memcpy(bytes, raster.row_bytes(tile.row * sides[kRows] + row % sides[kRows]) + tile.column * size, size);
    reorder_samples({bytes, size}, format.sample_size(), std::endian::little);
  });
}

}  // namespace gfcapps::files
