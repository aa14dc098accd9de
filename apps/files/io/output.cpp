#include "io/output.h"

#include <unistd.h>

#include <utility>

#include "common/paths.h"
#include "io/system.h"

namespace gfcapps::files {
namespace {

namespace fs = std::filesystem;

void remove_quietly(const fs::path& folder) {
  std::error_code ignored;
  if (fs::remove(folder, ignored)) return;  // As after most commits, which then need no more memory.
  try {
    fs::remove_all(folder, ignored);
  } catch (const std::bad_alloc&) {
    // Callers cannot throw.
  }
}

fs::path without_trailing_slash(const fs::path& path) { return path.has_filename() ? path : path.parent_path(); }

fs::path staging_place(const fs::path& folder, bool makes_parents) {
  fs::path place = fs::is_directory(folder) ? folder : folder.parent_path();
  while (makes_parents && !place.empty() && !fs::exists(place)) place = place.parent_path();
  return place;
}

// A file that is replaced keeps its permissions.
void move_into_place(const fs::path& staged, const fs::path& target) {
  const fs::file_status old = fs::symlink_status(target);
  if (fs::is_regular_file(old)) fs::permissions(staged, old.permissions());
  std::error_code error;
  fs::rename(staged, target, error);
  if (error) throw Failure(GFC_ERROR_FILE, spelled(target), error.message());
}

void check_room_for(const fs::path& folder, const fs::path& name) {
  if (fs::is_directory(folder / name)) throw Failure(GFC_ERROR_FILE, spelled(folder / name), "a folder is in the way");
  for (fs::path parent = name.parent_path(); !parent.empty(); parent = parent.parent_path()) {
    // A link could lead out of the output folder.
    const fs::file_status status = fs::symlink_status(folder / parent);
    if (fs::exists(status) && !fs::is_directory(status))
      throw Failure(GFC_ERROR_FILE, spelled(folder / parent), "a file or link is in the way");
  }
}

}  // namespace

void refuse_to_replace(const std::string& input, const std::string& output) {
  std::error_code either_is_missing;
  if (output != "-" && fs::equivalent(input == "-" ? "/dev/stdin" : input, output, either_is_missing)) {
    throw UsageError(output, " is an input; choose another output");
  }
}

StagingFolder::StagingFolder(Context& context, const fs::path& parent, std::string purpose)
    : unfinished_(context.unfinished), purpose_(std::move(purpose)) {
  const auto held = lock();
  constexpr size_t kReserve = 256 << 10;
  reserve_.reserve(kReserve);
  std::string name = spelled(parent / ".gfc-XXXXXX");
  if (!make_unique_folder(name)) throw system_failure(purpose_);
  try {
    path_ = name;
    unfinished_.folders.push_back(path_);
  } catch (const std::bad_alloc&) {
    rmdir(name.c_str());
    throw;
  }
}

StagingFolder::~StagingFolder() {
  const std::lock_guard held(unfinished_.mutex);
  reserve_ = std::vector<char>();
  remove_quietly(path_);
  std::erase(unfinished_.folders, path_);
}

std::unique_lock<std::mutex> StagingFolder::lock() const {
  std::unique_lock held(unfinished_.mutex);
  if (unfinished_.are_abandoned) throw Failure(GFC_ERROR_CANCELLED, purpose_, "the output was abandoned");
  return held;
}

void abandon_outputs(Context& context) {
  const std::lock_guard held(context.unfinished.mutex);
  context.unfinished.are_abandoned = true;
  for (const fs::path& folder : context.unfinished.folders) remove_quietly(folder);
}

Writer::Writer(const std::string& path, std::string name) : name_(std::move(name)), descriptor_(open_to_write(path)) {
  if (descriptor_ < 0) throw system_failure(name_);
}

Writer::~Writer() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void Writer::write(Bytes data) {
  while (!data.empty()) {
    const ssize_t count = ::write(descriptor_, data.data(), std::min<size_t>(data.size(), 1 << 30));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw system_failure(name_);
    data = data.subspan(count);
  }
}

void Writer::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) throw system_failure(name_);
}

void write_rows(Bytes header, int rows, size_t row_size, Writer& writer,
                const std::function<void(int row, uint8_t* bytes)>& fill) {
  Blob block = blob_of(header);
  for (int row = 0; row < rows; ++row) {
    block.resize(block.size() + row_size);
    fill(row, &block[block.size() - row_size]);
    if (block.size() < (1 << 16) && row + 1 < rows) continue;
    writer.write(block);
    block.clear();
  }
}

OutputFile::OutputFile(Context& context, const std::string& path) {
  if (path == "-" || path == "/dev/stdout") {
    if (is_terminal(STDOUT_FILENO)) throw UsageError("standard output is a terminal; redirect it, or name a file");
    writer_.emplace("-", "standard output");
  } else if (fs::is_directory(path) || path.ends_with('/')) {
    throw UsageError(path, " is a folder; name a file");
  } else if (fs::exists(path) && !fs::is_regular_file(path)) {
    writer_.emplace(path, path);
  } else {
    target_ = fs::exists(path) ? fs::canonical(path) : fs::path(path);
    staging_.emplace(context, target_.parent_path(), path);
    const auto lock = staging_->lock();
    writer_.emplace(spelled(staging_->output()), path);
  }
}

void OutputFile::commit() {
  writer_->close();
  if (!staging_) return;
  const auto lock = staging_->lock();
  move_into_place(staging_->output(), target_);
}

OutputFolder::OutputFolder(Context& context, const std::string& path, bool makes_parents)
    : target_(without_trailing_slash(path)), staging_(context, staging_place(target_, makes_parents), path) {
  if (!fs::is_directory(target_) && fs::exists(target_))
    throw UsageError(path, " is a file, but the views need a folder");
}

Writer OutputFolder::create(const std::string& name) {
  const auto lock = staging_.lock();
  const fs::path staged = staging_.output() / name;
  fs::create_directories(staged.parent_path());
  names_.push_back(name);
  return {spelled(staged), spelled(target_ / name)};
}

void OutputFolder::commit() {
  const auto lock = staging_.lock();
  const fs::path staged = staging_.output();
  if (!fs::is_directory(target_)) {
    if (target_.has_parent_path()) fs::create_directories(target_.parent_path());
    move_into_place(staged, target_);
    return;
  }
  for (const std::string& name : names_) check_room_for(target_, name);
  for (const std::string& name : names_) {
    fs::create_directories((target_ / name).parent_path());
    move_into_place(staged / name, target_ / name);
  }
}

}  // namespace gfcapps::files
