#include "options/common.h"

#include <limits>
#include <sstream>

#include "common/background.h"
#include "common/limit_options.h"

namespace gfcapps::cli {
namespace {

void add_pair(Command& command, const std::string& name, const std::string& value_name, char separator, int low,
              const std::string& help, const std::function<void(int, int)>& store) {
  const int high = low + kMaxGridSide - 1;
  const auto parse = [=](const std::string& typed) {
    const std::string text = as_keyword(typed);
    const size_t at = text.find(separator);
    if (at == std::string::npos) return false;
    const std::optional<int> first = parse_number(text.substr(0, at), low, high);
    const std::optional<int> second = parse_number(text.substr(at + 1), low, high);
    if (first && second) store(*first, *second);
    return first && second;
  };
  command.add_parsed(name, value_name, help, concat(value_name, ", each from ", low, " to ", high), parse);
}

}  // namespace

gfcpp::Importer GridHints::importer(double float_step) const {
  gfcpp::Importer result(files());
  result.set_grid(size ? size->rows : 0, size ? size->columns : 0, order);
  result.set_float_step(float_step);
  return result;
}

void add_read_options(Command& command, ReadOptions& options) {
  command.add_path("input", "A .gfc file, or - for standard input", options.input).required();
  add_frame(command, options.selection.frame);
  add_threads(command, options.threads);
}

void add_view_options(Command& command, Selection& selection) {
  add_pair(command, "--view", "ROW,COL", ',', 0, "Only this view, counted from 0; reads only what it needs",
           [&selection](int row, int column) {
             selection.view = Place{0, row, column};
           });
  add_slab(command, selection.slab);
}

void add_grid_options(Command& command, GridHints& hints) {
  add_pair(command, "--grid", "ROWSxCOLS", 'x', 1, "The grid, where file names and parallax do not tell it",
           [&hints](int rows, int columns) {
             hints.size = Grid{rows, columns};
           });
  command.add_choice(
      "--order", {"row-col", "col-row"},
      "Whether names give the row or the column first; by default the parallax tells",
      [&hints](int choice) { hints.order = choice == 0 ? GFC_ORDER_ROW_FIRST : GFC_ORDER_COLUMN_FIRST; });
}

void add_limit_options(Command& command) {
  const auto add = [&](const char* subject, gfc_decoder_option limit) {
    const std::string usual = files().get(limit) > 0 ? concat(files().get(limit)) : "none";
    command.add_parsed(limit_option(limit), "N", concat("Refuse input with more ", subject, "; the default is ", usual),
                       "a whole number above 0", [limit](const std::string& text) {
                         const std::optional<int64_t> value = parse_number<int64_t>(text, 1, INT64_MAX);
                         if (value) files().set(limit, *value);
                         return value.has_value();
                       });
  };
  add("pixels in a picture", GFC_DECODER_MAX_PIXELS);
  add("pixels in a light field", GFC_DECODER_MAX_TOTAL_PIXELS);
  add("views", GFC_DECODER_MAX_VIEWS);
  add("bytes of metadata", GFC_DECODER_MAX_METADATA);
  add("bytes of views to hold while decoding", GFC_DECODER_MAX_MEMORY);
  add("bytes to hold in all, working memory too, even on one thread", GFC_DECODER_MAX_TOTAL_MEMORY);
  add("units of decoding work", GFC_DECODER_MAX_WORK);
}

void add_layout(Command& command, const std::string& help, std::optional<gfc_packing>& packing) {
  command.add_choice("--layout",
                     {gfc_packing_name(GFC_PACKING_VIEWS), gfc_packing_name(GFC_PACKING_LENSLET),
                      gfc_packing_name(GFC_PACKING_MOSAIC), gfc_packing_name(GFC_PACKING_QUILT)},
                     help, [&packing](int choice) { packing = static_cast<gfc_packing>(choice); });
}

void add_threads(Command& command, int& threads) {
  command.add_number("--threads", "N", 0, kMaxThreads, "Threads to use; 0, the default, is one for each processor",
                     [&threads](int value) { files().set(GFC_DECODER_THREADS, threads = value); });
}

void add_frame(Command& command, std::optional<int>& frame) {
  command.add_number("--frame", "N", 0, std::numeric_limits<int>::max(),
                     "Only this picture or light field of a sequence, from 0", [&frame](int value) { frame = value; });
}

void add_region(Command& command, std::optional<gfcpp::Region>& region) {
  const auto parse = [&region](const std::string& typed) {
    std::istringstream fields(as_keyword(typed) + ',');
    std::vector<uint32_t> numbers;
    for (std::string field; std::getline(fields, field, ',');) {
      const std::optional<uint32_t> number = parse_number<uint32_t>(field, numbers.size() < 2 ? 0 : 1, INT32_MAX);
      if (!number) return false;
      numbers.push_back(*number);
    }
    if (numbers.size() == 4) region = {numbers[0], numbers[1], numbers[2], numbers[3]};
    return numbers.size() == 4;
  };
  command.add_parsed("--region", "X,Y,W,H", "Only this window of each view, in stored pixels from the top left",
                     "X,Y,W,H: four whole numbers, the last two above 0", parse);
}

void add_slab(Command& command, std::optional<int>& slab) {
  command.add_number("--slab", "N", 0, kMaxGridSide - 1, "Only this slab, from 0",
                     [&slab](int value) { slab = value; });
}

void add_format(Command& command, gfc_file_type& format) {
  static constexpr gfc_file_type kTypes[] = {GFC_FILE_PNG, GFC_FILE_PNM, GFC_FILE_TIFF,
                                             GFC_FILE_PFM, GFC_FILE_EXR, GFC_FILE_NPY};
  command.add_choice("--format", {"png", "pnm", "tiff", "pfm", "exr", "npy"},
                     "The default follows the file name, or else is png; for other samples than it holds, pfm or tiff",
                     [&format](int choice) { format = kTypes[choice]; });
}

void add_depth_step(Command& command, double& step) {
  command.add_positive("--depth-step", "STEP", "Round floating-point maps to whole multiples of this", step);
}

void add_disparity_scale(Command& command, double& scale) {
  command.add_positive("--disparity-scale", "S", "A stored value over this is a shift in pixels", scale);
}

}  // namespace gfcapps::cli
