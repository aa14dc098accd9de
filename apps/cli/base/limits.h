#pragma once

#include <cstdint>
#include <string>

namespace cli {

// What any input may claim, be it an image or a .gfc file. The defaults are those of the library's decoder.
struct Limits {
  int64_t pixels = int64_t{1} << 28;        // In one picture.
  int64_t total_pixels = int64_t{1} << 35;  // In all the views that are coded or decoded together.
  int64_t views = 4096;
  int64_t metadata = int64_t{1} << 26;  // Bytes, uncompressed.
  // These two are for .gfc files; see spec/levels.md.
  int64_t memory = int64_t{1} << 34;
  int64_t work = int64_t{1} << 43;
};

// Like a resource limit of the system, these hold for the whole process. Only the options change them.
Limits& limits();

// Each throws a Failure that names the limit and the option that raises it. An empty picture is refused too.
void check_size(const std::string& file, int64_t width, int64_t height);
void check_total_pixels(const std::string& file, uint64_t count);
void check_view_count(const std::string& file, uint64_t count);
void check_metadata_size(const std::string& file, uint64_t size);

// Adds the option that raises the limit which a message speaks of.
std::string with_remedy(const std::string& message);

}  // namespace cli
