#include "io/input.h"

#include <unistd.h>

#include <algorithm>
#include <limits>

#include "common/paths.h"
#include "io/system.h"

namespace gfcapps::files {
namespace {

constexpr uint64_t kFarthest = std::numeric_limits<int64_t>::max() / 2;

}  // namespace

Input::Input(Context& context, const std::string& path)
    : context_(context), name_(input_name(path)), descriptor_(open_to_read(path)) {
  if (descriptor_ < 0) throw system_failure(name_);
  start_ = position_in(descriptor_);
}

Input::~Input() {
  if (descriptor_ >= 0) close(descriptor_);
}

size_t Input::read(uint64_t offset, std::span<uint8_t> data) {
  // A damaged size can point further than the system lets a file reach.
  if (offset > kFarthest) return 0;
  return start_ < 0 ? read_pipe(offset, data) : read_file(offset, data);
}

Blob Input::signature() {
  Blob bytes(32);
  bytes.resize(read(0, bytes));
  return bytes;
}

bool Input::holds(uint64_t offset, uint64_t size) {
  uint8_t last = 0;
  return size == 0 || (offset <= kFarthest && size <= kFarthest && read(offset + size - 1, {&last, 1}) == 1);
}

Blob Input::bytes_at(uint64_t offset, uint64_t size) {
  constexpr uint64_t kHarmlessSize = 4096;
  if (size > kHarmlessSize && !holds(offset, size)) return {};
  Blob bytes(size);
  return read(offset, bytes) == size ? bytes : Blob();
}

uint64_t Input::size() {
  if (start_ < 0) {
    read_pipe(kFarthest, {});
    return piped_.size();
  }
  const int64_t size = size_of_file(descriptor_);
  if (size < 0) throw system_failure(name_);
  return std::max<int64_t>(size - start_, 0);
}

size_t Input::read_file(uint64_t offset, std::span<uint8_t> data) const {
  size_t done = 0;
  while (done < data.size()) {
    const int64_t count = read_at(descriptor_, start_ + offset + done, data.subspan(done));
    if (count < 0) throw system_failure(name_);
    if (count == 0) break;
    done += count;
  }
  return done;
}

size_t Input::read_pipe(uint64_t offset, std::span<uint8_t> data) {
  while (!pipe_ended_ && piped_.size() < offset + data.size()) {
    uint8_t block[1 << 14];
    const ssize_t count = ::read(descriptor_, block, sizeof block);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw system_failure(name_);
    piped_.insert(piped_.end(), block, block + count);
    pipe_ended_ = count == 0;
  }
  if (offset >= piped_.size()) return 0;
  const size_t count = std::min<uint64_t>(data.size(), piped_.size() - offset);
  std::copy_n(&piped_[offset], count, data.begin());
  return count;
}

int InputStream::peek() {
  if (buffered_.empty()) {
    buffered_ = {buffer_, input_.read(offset_, buffer_)};
    offset_ += buffered_.size();
  }
  return buffered_.empty() ? kEnd : buffered_.front();
}

int InputStream::get() {
  const int byte = peek();
  if (byte != kEnd) buffered_ = buffered_.subspan(1);
  return byte;
}

bool InputStream::read(std::span<uint8_t> data) {
  const size_t from_buffer = std::min(data.size(), buffered_.size());
  std::copy_n(buffered_.begin(), from_buffer, data.begin());
  buffered_ = buffered_.subspan(from_buffer);
  const size_t from_input = input_.read(offset_, data.subspan(from_buffer));
  offset_ += from_input;
  return from_buffer + from_input == data.size();
}

}  // namespace gfcapps::files
