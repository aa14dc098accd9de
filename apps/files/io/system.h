// What Windows does otherwise than POSIX. Paths are UTF-8, and files hold plain bytes. A failure sets errno.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace gfcapps::files {

// These give a descriptor of their own also for "-", the standard stream; or -1.
int open_to_read(const std::string& path);
int open_to_write(const std::string& path);

// Negative for a pipe.
int64_t position_in(int descriptor);
// Negative on failure, like the next.
int64_t size_of_file(int descriptor);
// Several threads may read one file at once.
int64_t read_at(int descriptor, uint64_t offset, std::span<uint8_t> data);

bool is_terminal(int descriptor);

// Puts other characters in place of the six X that the path ends with.
bool make_unique_folder(std::string& path);

}  // namespace gfcapps::files
