#include "views/frame_list.h"

#include <algorithm>

#include "common/paths.h"
#include "image/image_file.h"
#include "views/name_family.h"

namespace gfcapps::files {
namespace {

std::string without_zeros(std::string_view number) {
  while (number.size() > 1 && number[0] == '0' && number[1] != '.') number.remove_prefix(1);
  return std::string(number);
}

std::vector<Moment> moments_of(const Track& track) {
  std::vector<Moment> moments;
  moments.reserve(track.shots.size());
  for (const Shot& shot : track.shots) moments.push_back(shot.moment);
  return moments;
}

bool looks_like_depth(const PictureFormat& format) { return format.channels() == 1 && format.sample_size() > 1; }

}  // namespace

FrameList::FrameList(Context& context, const Names& inputs, const Settings& settings)
    : context_(context), settings_(settings) {
  Listing listing = list_files(inputs);
  root_ = listing.root;
  Names images = listing.paths;
  std::erase_if(images, [&](const std::string& path) { return !may_be_view(context, root_ / path); });
  std::vector<Track> found = find_tracks(images);
  if (images.empty()) refuse_imageless(context, root_, listing.paths);
  if (found.empty()) throw Failure(inputs[0], "the frames of a sequence need numbers, as in frame_0000.png");
  choose_tracks(std::move(found));
  gather_frames();
  place_tracks();
  paths_ = std::move(listing.paths);
}

Inventory FrameList::inventory() const {
  Inventory inventory = {root_, {}, {}};
  std::set<std::string_view> used;
  for (const Frame& frame : frames_) {
    for (const auto& [track, shot] : frame.shots) used.insert(tracks_[track].shots[shot].path);
  }
  for (const std::string& path : paths_)
    used.contains(path) ? inventory.views.push_back(root_ / path) : void(inventory.others[path] = root_ / path);
  return inventory;
}

// The views are the long tracks of one format. A folder may hold others, such as depth beside colour, or masks.
void FrameList::choose_tracks(std::vector<Track> found) {
  std::map<std::string, size_t> longest_of;
  size_t longest = 0;
  std::vector<PictureFormat> formats;
  for (const Track& track : found) {
    longest_of[track.family] = std::max(longest_of[track.family], track.shots.size());
    longest = std::max(longest, track.shots.size());
    Input input(context_, spelled(root_ / track.shots[0].path));
    formats.push_back(open_image(input, 1)->format());
  }
  const auto is_long = [&](size_t i) { return 2 * longest_of[found[i].family] > longest; };
  const auto says_depth = [&](size_t i) {
    const std::string name = as_keyword(found[i].camera);
    return name.find("depth") != std::string::npos || name.find("disp") != std::string::npos;
  };
  const auto rank = [&](size_t i) {
    const bool fits = settings_.wants_depth ? formats[i].channels() == 1 : !looks_like_depth(formats[i]);
    const bool is_in_frames = found[i].says_frame && found[i].has_frame_folders;
    return std::tuple(!settings_.wants_depth || fits, is_long(i) || is_in_frames,
                      says_depth(i) == settings_.wants_depth, fits, is_in_frames, is_long(i),
                      looks_like_depth(formats[i]), formats[i].colours, std::ranges::count(formats, formats[i]),
                      found[i].shots.size());
  };
  size_t best = 0;
  for (size_t i = 1; i < found.size(); ++i) best = rank(i) > rank(best) ? i : best;
  longest = found[best].shots.size();

  const Track model = found[best];
  const bool model_says_depth = says_depth(best);
  std::vector<Track> rest;
  std::set<std::string> taken;
  for (size_t i = 0; i < found.size(); ++i) {
    const bool is_copy = found[i].camera != model.camera && stem_of(found[i].camera) == stem_of(model.camera);
    const bool is_alike = formats[i] == formats[best] && is_long(i) && says_depth(i) == model_says_depth && !is_copy;
    const bool is_view = (is_alike && found[i].has_frame_folders == model.has_frame_folders) ||
                         (found[i].family == model.family && model.has_frame_folders);
    if (is_view) {
      for (const Shot& shot : found[i].shots) taken.insert(shot.moment.key);
    }
    holds_depth_ |= !is_view && is_long(i) && formats[i].channels() == 1 && says_depth(i) && !model_says_depth;
    (is_view ? tracks_ : rest).push_back(std::move(found[i]));
  }
  std::ranges::stable_sort(tracks_, std::greater(), [](const Track& track) { return track.shots.size(); });
  rig_tracks_ = tracks_.size();
  // A sequence may change its kind of picture, or of file, on the way.
  for (Track& track : rest) {
    const bool belongs = (track.says_frame && model.says_frame) || stem_of(track.camera) == stem_of(model.camera);
    if (!belongs || std::ranges::any_of(track.shots, [&](const Shot& shot) { return taken.contains(shot.moment.key); }))
      continue;
    for (const Shot& shot : track.shots) taken.insert(shot.moment.key);
    tracks_.push_back(std::move(track));
  }
}

void FrameList::gather_frames() {
  const std::vector<Moment> leading = moments_of(tracks_[0]);
  std::map<std::string, Frame> by_key;
  for (uint32_t t = 0; t < tracks_.size(); ++t) {
    const std::vector<Shot>& shots = tracks_[t].shots;
    // Cameras may each keep their own clock, or their own count.
    const bool is_free = t > 0 && t < rig_tracks_ && !tracks_[t].has_frame_folders;
    const std::vector<int> matches =
        is_free ? match_moments(leading, moments_of(tracks_[t])) : std::vector(shots.size(), -1);
    widths_.push_back(SIZE_MAX);
    for (uint32_t i = 0; i < shots.size(); ++i) {
      if (i > 0 && shots[i].moment.key == shots[i - 1].moment.key)
        throw Failure(spelled(root_), shots[i - 1].path, " and ", shots[i].path, " are both the same frame");
      widths_[t] = std::min(widths_[t], shots[i].number_size);
      Frame& frame = by_key[(matches[i] < 0 ? shots[i].moment : leading[matches[i]]).key];
      if (frame.shots.empty()) frame = {shots[i].moment, without_zeros(shots[i].number()), {}};
      if (!frame.shots.empty() && frame.shots.back().first == t)
        throw Failure(spelled(root_), "cannot tell which frame ", shots[i].path, " belongs to");
      frame.shots.emplace_back(t, i);
    }
  }
  decimals_ = 0;
  for (auto& [key, frame] : by_key) {
    const std::optional<NamedTime>& time = frame.moment.time;
    decimals_ = decimals_ && time ? std::optional(std::max(*decimals_, time->decimals)) : std::nullopt;
    frames_.push_back(std::move(frame));
  }
}

void FrameList::place_tracks() {
  std::map<std::string, std::string> pictures;
  for (size_t t = 0; t < rig_tracks_; ++t) pictures[tracks_[t].camera] = spelled(root_ / tracks_[t].shots[0].path);
  const auto count = [](const Frame& frame) { return frame.shots.size(); };
  for (const auto& [track, shot] : std::ranges::max_element(frames_, {}, count)->shots) {
    if (track < rig_tracks_) pictures[tracks_[track].camera] = spelled(root_ / tracks_[track].shots[shot].path);
  }
  rig_ = place_cameras(context_, spelled(root_), pictures, settings_.hints);
  context_.check_view_count(spelled(root_), rig_.grid.positions());
  Names lacking;
  for (size_t index = 0; index < size(); ++index) {
    if (frames_[index].shots[0].first < rig_tracks_ && count(frames_[index]) < rig_.grid.positions())
      lacking.push_back(concat(index));
  }
  if (!lacking.empty()) {
    context_.note(concat(root_.string(), ": there are gaps in the ", describe(rig_.grid), " of ",
                         counted(lacking.size(), "frame"), ": ", abridged(lacking)));
  }
}

std::vector<Moment> FrameList::moments() const {
  std::vector<Moment> all;
  all.reserve(size());
  for (const Frame& frame : frames_) all.push_back(frame.moment);
  return all;
}

void FrameList::follow(const FrameList& leading) {
  const std::vector<int> matches = match_moments(leading.moments(), moments());
  std::vector<Frame> placed(leading.size());
  for (size_t index = 0; index < size(); ++index) {
    if (const int match = matches[index]; match >= 0) {
      placed[match] = std::move(frames_[index]);
      placed[match].number = leading.frames_[match].number;
    }
  }
  frames_ = std::move(placed);
  decimals_.reset();
  const size_t bare = std::ranges::count_if(frames_, [](const Frame& frame) { return frame.shots.empty(); });
  if (bare == size())
    throw Failure(spelled(root_), "neither the numbers nor the count of its depth maps match the ",
                  counted(size(), "frame"));
  if (bare > 0) context_.note(concat(root_.string(), ": has no depth for ", bare, " of ", counted(size(), "frame")));
}

std::optional<FrameTime> FrameList::time_of(size_t index) const {
  if (settings_.rate_numerator > 0)
    return FrameTime{settings_.rate_denominator, settings_.rate_numerator, static_cast<int64_t>(index), 1};
  if (!decimals_) return std::nullopt;
  uint32_t ticks_in_a_second = 1;
  for (int i = 0; i < *decimals_; ++i) ticks_in_a_second *= 10;
  const auto ticks = [&](size_t at) {
    return frames_[at].moment.time.value_or(NamedTime()).nanoseconds / (1'000'000'000 / ticks_in_a_second);
  };
  const int64_t duration = index + 1 < size() ? std::max<int64_t>(ticks(index + 1) - ticks(index), 0) : 0;
  return FrameTime{1, ticks_in_a_second, ticks(index), duration};
}

ViewFiles FrameList::files_of(size_t index) const {
  const Frame& frame = frames_[index];
  const bool is_picture = frame.shots[0].first >= rig_tracks_;
  ViewFiles files;
  files.layout.grid = is_picture ? Grid() : rig_.grid;
  files.settled = rig_.settled;
  files.frame = FrameLabel{static_cast<int>(index), frame.number};
  files.time = time_of(index);
  for (const auto& [track, number] : frame.shots) {
    const Shot& shot = tracks_[track].shots[number];
    const uint32_t position = is_picture ? 0 : rig_.positions.at(tracks_[track].camera);
    files.paths[position] = spelled(root_ / shot.path);
    std::string& name = files.names[position] = shot.path;
    // It would pass for the mark of the number, and is not printable anyway.
    std::ranges::replace(name, kNumberMark, '\r');
    if (without_zeros(shot.number()) == frame.number &&
        shot.number_size == std::max(widths_[track], frame.number.size()))
      name.replace(shot.number_start, shot.number_size, widths_[track], kNumberMark);
  }
  for (const auto& entry : files.paths) files.layout.present.push_back(entry.first);
  return files;
}

}  // namespace gfcapps::files
