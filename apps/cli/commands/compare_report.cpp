#include "commands/compare_report.h"

#include <algorithm>

#include "commands/json.h"

namespace gfcapps::cli {
namespace {

// PSNRs are means over the views.
Difference overall(const Comparison& comparison) {
  Difference total;
  total.channel_psnr.resize(comparison.views.begin()->second.channel_psnr.size());
  for (const auto& [position, view] : comparison.views) {
    total.psnr += view.psnr;
    for (size_t c = 0; c < view.channel_psnr.size(); ++c) total.channel_psnr[c] += view.channel_psnr[c];
    total.largest_error = std::max(total.largest_error, view.largest_error);
  }
  const auto count = static_cast<double>(comparison.views.size());
  total.psnr /= count;
  for (double& psnr : total.channel_psnr) psnr /= count;
  return total;
}

std::string quality_map(const Comparison& comparison, int slab) {
  constexpr size_t kCellWidth = 6;
  const Grid& grid = comparison.grid;
  std::string text = concat("\nPSNR of each view", grid.slabs > 1 ? concat(" of slab ", slab) : "", '\n');
  text += aligned_right("", kCellWidth);
  for (int column = 0; column < grid.columns; ++column) text += aligned_right(concat(column), kCellWidth);
  for (int row = 0; row < grid.rows; ++row) {
    text += '\n' + aligned_right(concat(row), kCellWidth);
    for (int column = 0; column < grid.columns; ++column) {
      const auto view = comparison.views.find(grid.position_of({slab, row, column}));
      text += aligned_right(view == comparison.views.end() ? "-" : decimal(view->second.psnr, 1), kCellWidth);
    }
  }
  return text + '\n';
}

void add_figures(const Difference& difference, Json& json) {
  constexpr const char* kChannelKeys[] = {"psnr_y", "psnr_cb", "psnr_cr"};
  json["psnr"] = difference.psnr;
  for (size_t c = 0; c < difference.channel_psnr.size(); ++c) json[kChannelKeys[c]] = difference.channel_psnr[c];
  json["largest_error"] = json_of_number(difference.largest_error);
}

}  // namespace

void print_as_text(const Comparison& comparison) {
  const Difference total = overall(comparison);
  const std::vector<double>& channels = total.channel_psnr;
  std::string text = concat("PSNR           ", decimal(total.psnr, 2), " dB");
  if (channels.size() == 3) {
    text += concat(" (Y ", decimal(channels[0], 2), ", Cb ", decimal(channels[1], 2), ", Cr ", decimal(channels[2], 2),
                   ')');
  }
  text += concat("\nlargest error  ", shortest(total.largest_error), '\n');
  if (comparison.grid.positions() > 1) {
    const auto worst = std::min_element(comparison.views.begin(), comparison.views.end(),
                                        [](const auto& a, const auto& b) { return a.second.psnr < b.second.psnr; });
    text += concat("worst view     ", describe_position(comparison.grid, worst->first), " at ",
                   decimal(worst->second.psnr, 2), " dB\n");
    for (int slab = 0; slab < comparison.grid.slabs; ++slab) text += quality_map(comparison, slab);
  }
  print(text);
}

void print_as_json(const Comparison& comparison) {
  const Grid& grid = comparison.grid;
  Json json = {{"rows", grid.rows}, {"columns", grid.columns}, {"slabs", grid.slabs}};
  add_figures(overall(comparison), json);
  json["views"] = Json::array();
  for (const auto& [position, difference] : comparison.views) {
    Json view = json_of(grid.place_of(position));
    add_figures(difference, view);
    json["views"].push_back(view);
  }
  print_json(json);
}

}  // namespace gfcapps::cli
