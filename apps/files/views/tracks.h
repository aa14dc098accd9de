// Telling frames from cameras by the paths of their files alone.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gfcapps::files {

// A time that a name states.
struct NamedTime {
  int64_t nanoseconds = 0;
  int decimals = 0;  // Of a second, that the name gives.
};

// When a picture was taken, as far as its path tells.
struct Moment {
  std::string key;  // Sorts as the moments follow each other.
  std::optional<NamedTime> time;
};

struct Shot {
  std::string_view number() const { return std::string_view(path).substr(number_start, number_size); }

  std::string path;
  size_t number_start = 0;  // Of the frame's number in the path.
  size_t number_size = 0;
  Moment moment;
};

// The pictures of one camera.
struct Track {
  std::string camera;       // Their path, without the numbers that change from frame to frame.
  std::string family;       // Their path, without any numbers.
  bool says_frame = false;  // A word such as "frame" stands before the frame's number.
  bool has_frame_folders = false;
  std::vector<Shot> shots;  // In order of time.
};

// A path that has no number is in no track.
std::vector<Track> find_tracks(const std::vector<std::string>& paths);

// For each of `others`, the index of the moment in `leading` that it belongs to, or -1; no two get the same. They are
// paired by their numbers where most agree, else by the nearest time, else in order if they are as many.
std::vector<int> match_moments(const std::vector<Moment>& leading, const std::vector<Moment>& others);

// Sorts as the text does when its numbers count by their value.
std::string natural_key(std::string_view text);

}  // namespace gfcapps::files
