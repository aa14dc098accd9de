#pragma once

#include <optional>

#include "common/background.h"
#include "image/image_file.h"
#include "views/packing.h"
#include "views/view_metadata.h"
#include "views/view_paths.h"

namespace gfcapps::files {

// Where decoded views go, or their attached depth maps: one image, or a folder. It is opened at the first unit.
class Destination {
 public:
  // See gfc_exporter_option.
  struct Settings {
    std::optional<gfc_file_type> type;
    std::optional<gfc_packing> packing;
    bool is_attached_depth = false;
    bool is_one_slab = false;
    bool is_sequence = false;
    bool may_stream = false;
    bool writes_side_files = true;
    bool is_in_place = false;
    std::optional<gfcpp::Region> region;
  };

  Destination(Context& context, std::string path, std::string source, const Settings& settings);

  // The description must last until the unit ends.
  void start_unit(const gfcpp::DescriptionRef& description, int frame, std::vector<uint32_t> positions);
  bool is_in_unit() const { return unit_.has_value(); }
  // These two pass over a position that the unit was not started with.
  void take(uint32_t position, gfcpp::PushedView view);
  void take(uint32_t position, Rows view);
  void end_unit();

  // Writes all that is left to write.
  void finish();
  void commit();

  bool shares_a_file_with(const Destination& other) const;

 private:
  struct Unit {
    gfcpp::DescriptionRef description;
    int frame;
    std::vector<uint32_t> positions;
    Grid grid;
    PictureFormat format;
    ViewMetadata metadata;
    Sheet sheet = {};
    gfcpp::Region window = {};  // Of the colour or the depth, whichever is written.
    uint32_t first_tile = 0;    // The position of its view, where a quilt holds one row of a grid.
    std::optional<Raster> packed = {};
  };

  void choose_window(Unit& unit, const std::string& name) const;
  void lay_out(Unit& unit) const;
  bool wants_side_files(const gfcpp::DescriptionRef& description) const;
  void write_side_files(const gfcpp::DescriptionRef& description);
  void open(const Unit& unit, size_t images);
  std::optional<ViewNames> stored_paths(const Unit& unit, const std::vector<uint32_t>& positions);
  ViewNames plain_names(const Unit& unit, const std::vector<uint32_t>& positions) const;
  // With the extension of the type that is written.
  std::string typed_name(std::string name, const Unit& unit) const;
  ViewNames output_names(const Unit& unit, const std::vector<uint32_t>& positions);
  void put(uint32_t position, Rows rows, Metadata metadata, const Grid& tiles = {});
  void write_into_folder(const std::string& name, Rows rows, const Metadata& metadata, int threads, const Grid& tiles);

  Context& context_;
  std::string path_;
  std::string source_;
  Settings settings_;

  std::optional<Unit> unit_;
  bool has_views_ = false;
  std::optional<OutputFile> image_;
  gfc_file_type image_type_ = GFC_FILE_PNG;
  std::optional<Raster> held_;
  Metadata held_metadata_;
  Grid held_tiles_;
  std::optional<OutputFolder> folder_;
  ViewNames names_;              // Of the unit at hand.
  std::set<std::string> taken_;  // By all units so far.
  BackgroundTasks writers_;      // After the folder, so that the tasks end before it is removed.
};

}  // namespace gfcapps::files
