#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace cli {

// A file, or standard input for "-", read by position. What a pipe gives is kept, so that it can be read again.
class Input {
 public:
  explicit Input(const std::string& path);
  ~Input();
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  // For messages.
  const std::string& name() const { return name_; }

  // Returns how many bytes it read, fewer than asked for only at the end.
  size_t read(uint64_t offset, std::span<uint8_t> data);
  // Enough of the first bytes to tell the format.
  std::vector<uint8_t> signature();

 private:
  size_t read_file(uint64_t offset, std::span<uint8_t> data) const;
  size_t read_pipe(uint64_t offset, std::span<uint8_t> data);

  std::string name_;
  int descriptor_;
  int64_t start_ = -1;  // Where the data starts in a file; negative for a pipe.
  std::vector<uint8_t> piped_;
  bool pipe_ended_ = false;
};

// Reads an input from its start, in order.
class InputStream {
 public:
  static constexpr int kEnd = -1;

  explicit InputStream(Input& input) : input_(input) {}

  const std::string& name() const { return input_.name(); }
  int peek();
  int get();
  // Returns false if the input ends first.
  bool read(std::span<uint8_t> data);

 private:
  Input& input_;
  uint64_t offset_ = 0;  // Of the byte after the buffer.
  uint8_t buffer_[4096] = {};
  std::span<const uint8_t> buffered_;
};

}  // namespace cli
