#include "views/tracks.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <numeric>
#include <set>
#include <tuple>

#include "common/text.h"
#include "views/name_family.h"

namespace gfcapps::files {
namespace {

constexpr char kDigits[] = "0123456789";
constexpr size_t kEpochDigits = 10;  // Of the seconds since 1970.
constexpr int kNanoDigits = 9;

// What the word before a number says that it counts, from the least likely to be a frame to the most.
enum class Role { kCamera, kUnknown, kFrame };

struct Token {
  size_t start = 0;
  size_t size = 0;
};

size_t end_of_digits(std::string_view text, size_t from) {
  return std::min(text.find_first_not_of(kDigits, from), text.size());
}

std::string word_before(std::string_view text) {
  while (!text.empty() && std::string_view("_-. =").find(text.back()) != std::string_view::npos) text.remove_suffix(1);
  size_t start = text.size();
  while (start > 0 && std::isalpha(static_cast<uint8_t>(text[start - 1])) != 0) --start;
  return as_keyword(text.substr(start));
}

// The dot of "shot1.0001.exr" parts two numbers, and that of a time does not.
std::vector<Token> numbers_in(const std::string& path) {
  const size_t file = path.rfind('/') + 1;
  const std::string text = path.substr(0, file) + stem_of(path.substr(file));
  std::vector<Token> tokens;
  for (size_t start = 0; (start = text.find_first_of(kDigits, start)) != std::string::npos;) {
    size_t end = end_of_digits(text, start);
    if (end < text.size() && text[end] == '.') {
      const size_t fraction_end = end_of_digits(text, end + 1);
      const bool is_whole_name =
          (start == 0 || text[start - 1] == '/') && (fraction_end == text.size() || text[fraction_end] == '/');
      const std::string word = word_before(std::string_view(text).substr(0, start));
      if (fraction_end > end + 1 && (is_whole_name || end - start >= kEpochDigits - 1 || word == "t" || word == "time"))
        end = fraction_end;
    }
    tokens.push_back({start, end - start});
    start = end;
  }
  return tokens;
}

std::string key_of_number(std::string_view number) {
  const size_t dot = std::min(number.find('.'), number.size());
  std::string fraction(number.substr(std::min(dot + 1, number.size())));
  fraction.erase(fraction.find_last_not_of('0') + 1);
  return natural_key(number.substr(0, dot)) + fraction + ' ';
}

// Seconds with a fraction, or a count since 1970 of seconds or of their thousandths, millionths or billionths.
std::optional<NamedTime> time_of(std::string_view number) {
  const size_t dot = number.find('.');
  const bool is_count = dot == std::string_view::npos;
  if (is_count && (number.size() < kEpochDigits || number.size() > kEpochDigits + kNanoDigits ||
                   number.size() % 3 != kEpochDigits % 3 || number[0] != '1'))
    return std::nullopt;
  std::string fraction(number.substr(is_count ? kEpochDigits : dot + 1, kNanoDigits));
  const auto decimals = static_cast<int>(fraction.size());
  fraction.resize(kNanoDigits, '0');
  const auto nanoseconds =
      parse_number<int64_t>(concat(number.substr(0, is_count ? kEpochDigits : dot), fraction), 0, INT64_MAX);
  return nanoseconds ? std::optional(NamedTime{*nanoseconds, decimals}) : std::nullopt;
}

// Paths that differ only in their numbers. A field is one of those numbers, in all the paths.
class Family {
 public:
  void add(const std::string& path, std::vector<Token> tokens) { members_.push_back({&path, std::move(tokens)}); }

  void split(const std::string& pattern, std::vector<Track>& tracks) {
    for (size_t field = 0; field < members_[0].tokens.size(); ++field) fields_.push_back(survey(field));
    const size_t frame = choose_frame();
    for (size_t field = 0; field < fields_.size(); ++field) fields_[field].moves = follows(field, frame);
    const bool is_stated = fields_[frame].role == Role::kFrame || fields_[frame].is_in_folder;
    if (!is_stated && (is_dated() || !is_full_table())) {
      for (Field& field : fields_) field.moves |= field.count > 1 && !field.is_in_folder && field.role != Role::kCamera;
    }
    std::map<std::string, std::vector<Shot>> by_camera;
    for (const Member& member : members_) {
      const Token number = member.tokens[frame];
      by_camera[camera_of(member)].push_back({*member.path, number.start, number.size, moment_of(member)});
    }
    for (auto& [camera, shots] : by_camera) {
      std::ranges::sort(shots, {}, [](const Shot& shot) { return std::tie(shot.moment.key, shot.path); });
      tracks.push_back(
          {camera, pattern, fields_[frame].role == Role::kFrame, fields_[frame].is_in_folder, std::move(shots)});
    }
  }

 private:
  struct Member {
    std::string_view number(size_t field) const {
      return std::string_view(*path).substr(tokens[field].start, tokens[field].size);
    }

    const std::string* path;
    std::vector<Token> tokens;
  };

  struct Field {
    Role role = Role::kUnknown;
    bool is_in_folder = false;
    size_t count = 0;  // Of its values.
    size_t digits = 0;
    bool is_dense = false;  // Unlike serial numbers.
    bool moves = false;     // It changes with the frame, and tells no cameras apart.
  };

  Role role_of(size_t field) const {
    constexpr std::string_view kFrameWords[] = {"frame", "frames", "frm", "fr", "f", "t", "time", "timestamp"};
    constexpr std::string_view kCameraWords[] = {"cam", "camera", "c",   "view",   "v",    "row",
                                                 "r",   "column", "col", "sensor", "slab", "eye"};
    const Member& member = members_[0];
    const size_t start = member.tokens[field].start;
    const std::string word = word_before(std::string_view(*member.path).substr(0, start));
    if (std::ranges::count(kFrameWords, word) > 0) return Role::kFrame;
    if (std::ranges::count(kCameraWords, word) > 0) return Role::kCamera;
    // The column of "view_03_04".
    const bool is_twin = field > 0 && word.empty() && (*member.path)[start - 1] != '/' &&
                         member.tokens[field].size == member.tokens[field - 1].size &&
                         fields_[field - 1].role == Role::kCamera;
    return is_twin ? Role::kCamera : Role::kUnknown;
  }

  Field survey(size_t index) const {
    Field field = {role_of(index), members_[0].path->find('/', members_[0].tokens[index].start) != std::string::npos};
    std::set<std::string> keys;
    Numbers numbers;
    for (const Member& member : members_) {
      const std::string_view number = member.number(index);
      field.digits = std::max(field.digits, number.size());
      if (keys.insert(key_of_number(number)).second)
        numbers.values.push_back(parse_number<int64_t>(number, 0, INT64_MAX / 2).value_or(0));
    }
    field.count = keys.size();
    if (field.count > 2) numbers.close_up();
    field.is_dense = numbers.extent() <= 2 * std::ssize(keys);
    return field;
  }

  size_t choose_frame() const {
    const size_t most = std::ranges::max(fields_, {}, &Field::count).count;
    const auto rank = [&](const Field& field) {
      const bool may_count = field.role != Role::kCamera && (field.count > 1 || field.role == Role::kFrame);
      return std::tuple(may_count, field.count > 1, field.role, field.is_dense || field.count == most, field.digits,
                        field.count);
    };
    size_t best = 0;
    for (size_t field = 1; field < fields_.size(); ++field) {
      if (rank(fields_[field]) >= rank(fields_[best])) best = field;
    }
    return best;
  }

  // Whether a field rises with the frame's number and with nothing else, as a time beside an index does.
  bool follows(size_t field, size_t frame) const {
    if (field == frame) return true;
    if (fields_[field].count == 1 || fields_[field].role == Role::kCamera) return false;
    std::set<std::pair<std::string, std::string>> pairs;
    for (const Member& member : members_)
      pairs.emplace(key_of_number(member.number(frame)), key_of_number(member.number(field)));
    return pairs.size() == fields_[frame].count &&
           std::ranges::is_sorted(pairs, {}, &std::pair<std::string, std::string>::second);
  }

  // From the year down to the minute at least, in numbers of their own.
  bool is_dated() const {
    constexpr size_t kParts = 5;
    for (size_t field = 0; field + kParts <= fields_.size(); ++field) {
      if (!fields_[field].is_in_folder && parse_number(members_[0].number(field), 1970, 2099)) return true;
    }
    return false;
  }

  // Whether most cameras have most frames.
  bool is_full_table() const {
    std::set<std::string> cameras;
    std::set<std::string> moments;
    for (const Member& member : members_) {
      cameras.insert(camera_of(member));
      moments.insert(moment_of(member).key);
    }
    return 3 * members_.size() > 2 * cameras.size() * moments.size();
  }

  std::string camera_of(const Member& member) const {
    std::string camera = *member.path;
    for (size_t field = fields_.size(); field-- > 0;) {
      if (fields_[field].moves) camera.erase(member.tokens[field].start, member.tokens[field].size);
    }
    return camera;
  }

  Moment moment_of(const Member& member) const {
    Moment moment;
    for (size_t field = 0; field < fields_.size(); ++field) {
      if (!fields_[field].moves) continue;
      moment.key += key_of_number(member.number(field));
      if (!moment.time) moment.time = time_of(member.number(field));
    }
    return moment;
  }

  std::vector<Member> members_;
  std::vector<Field> fields_;
};

// The closest pairs come first. No pair is further apart than the leading moments are on average.
std::vector<int> match_times(const std::vector<Moment>& leading, const std::vector<Moment>& others) {
  const auto time = [](const Moment& moment) { return moment.time.value_or(NamedTime()).nanoseconds; };
  const int64_t reach =
      leading.size() > 1 ? (time(leading.back()) - time(leading.front())) / (std::ssize(leading) - 1) : INT64_MAX;
  std::vector<std::tuple<int64_t, int, int>> pairs;
  for (int other = 0; other < std::ssize(others); ++other) {
    const auto next =
        static_cast<int>(std::ranges::lower_bound(leading, time(others[other]), {}, time) - leading.begin());
    for (int near = std::max(next - 1, 0); near <= next && near < std::ssize(leading); ++near)
      pairs.emplace_back(std::abs(time(leading[near]) - time(others[other])), near, other);
  }
  std::ranges::sort(pairs);
  std::vector<int> matches(others.size(), -1);
  std::vector<bool> is_taken(leading.size());
  for (const auto& [distance, near, other] : pairs) {
    if (distance > reach || is_taken[near] || matches[other] >= 0) continue;
    is_taken[near] = true;
    matches[other] = near;
  }
  return matches;
}

}  // namespace

std::string natural_key(std::string_view text) {
  std::string key;
  for (size_t at = 0; at < text.size();) {
    const size_t end = end_of_digits(text, at);
    if (end == at) {
      key += text[at++];
      continue;
    }
    at = std::min(text.find_first_not_of('0', at), end);
    key += concat(zero_padded(static_cast<int>(end - at), 3), text.substr(at, end - at));
    at = end;
  }
  return key;
}

std::vector<Track> find_tracks(const std::vector<std::string>& paths) {
  std::map<std::string, Family> families;
  for (const std::string& path : paths) {
    std::vector<Token> tokens = numbers_in(path);
    std::string pattern = path;
    for (size_t i = tokens.size(); i-- > 0;) pattern.replace(tokens[i].start, tokens[i].size, 1, '\0');
    if (!tokens.empty()) families[pattern].add(path, std::move(tokens));
  }
  std::vector<Track> tracks;
  for (auto& [pattern, family] : families) family.split(pattern, tracks);
  return tracks;
}

std::vector<int> match_moments(const std::vector<Moment>& leading, const std::vector<Moment>& others) {
  std::vector<int> matches;
  for (const Moment& other : others) {
    const auto found = std::ranges::lower_bound(leading, other.key, {}, &Moment::key);
    matches.push_back(found != leading.end() && found->key == other.key ? static_cast<int>(found - leading.begin())
                                                                        : -1);
  }
  const size_t shared = others.size() - std::ranges::count(matches, -1);
  if (2 * shared > std::min(leading.size(), others.size())) return matches;
  const auto has_time = [](const Moment& moment) { return moment.time.has_value(); };
  if (std::ranges::all_of(leading, has_time) && std::ranges::all_of(others, has_time))
    return match_times(leading, others);
  if (leading.size() == others.size()) std::iota(matches.begin(), matches.end(), 0);
  return matches;
}

}  // namespace gfcapps::files
