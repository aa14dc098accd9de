#include "base/input.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <limits>

#include "base/failure.h"

namespace cli {

Input::Input(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)) {
  if (descriptor_ < 0) throw system_failure(name_);
  start_ = lseek(descriptor_, 0, SEEK_CUR);
}

Input::~Input() { close(descriptor_); }

size_t Input::read(uint64_t offset, std::span<uint8_t> data) {
  // A damaged size can point further than the system lets a file reach.
  if (offset > std::numeric_limits<off_t>::max() / 2) return 0;
  return start_ < 0 ? read_pipe(offset, data) : read_file(offset, data);
}

std::vector<uint8_t> Input::signature() {
  std::vector<uint8_t> bytes(8);
  bytes.resize(read(0, bytes));
  return bytes;
}

size_t Input::read_file(uint64_t offset, std::span<uint8_t> data) const {
  size_t done = 0;
  while (done < data.size()) {
    const ssize_t count = pread(descriptor_, &data[done], data.size() - done, start_ + offset + done);
    if (count < 0) throw system_failure(name_);
    if (count == 0) break;
    done += count;
  }
  return done;
}

size_t Input::read_pipe(uint64_t offset, std::span<uint8_t> data) {
  while (!pipe_ended_ && piped_.size() < offset + data.size()) {
    uint8_t block[1 << 16];
    const ssize_t count = ::read(descriptor_, block, sizeof block);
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

}  // namespace cli
