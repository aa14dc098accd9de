#include "io/system.h"

#include <fcntl.h>
#include <sys/stat.h>

#ifdef _WIN32
#include <io.h>
#include <windows.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <random>
#else
#include <unistd.h>

#include <cstdlib>
#endif

namespace gfcapps::files {

#ifdef _WIN32

namespace {

int open_path(const std::string& path, int stream, int flags) {
  if (path != "-")
    return _wopen(std::filesystem::path(path).c_str(), flags | O_BINARY | O_NOINHERIT, S_IREAD | S_IWRITE);
  const int descriptor = _dup(stream);
  if (descriptor >= 0) _setmode(descriptor, O_BINARY);
  return descriptor;
}

HANDLE handle_of(int descriptor) { return reinterpret_cast<HANDLE>(_get_osfhandle(descriptor)); }

}  // namespace

int open_to_read(const std::string& path) { return open_path(path, 0, O_RDONLY); }

int open_to_write(const std::string& path) { return open_path(path, 1, O_WRONLY | O_CREAT | O_TRUNC); }

int64_t position_in(int descriptor) {
  return GetFileType(handle_of(descriptor)) == FILE_TYPE_DISK ? _lseeki64(descriptor, 0, SEEK_CUR) : -1;
}

int64_t size_of_file(int descriptor) { return _filelengthi64(descriptor); }

int64_t read_at(int descriptor, uint64_t offset, std::span<uint8_t> data) {
  OVERLAPPED place = {};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  DWORD count = 0;
  const auto size = static_cast<DWORD>(std::min<size_t>(data.size(), 1 << 30));
  if (ReadFile(handle_of(descriptor), data.data(), size, &count, &place) || GetLastError() == ERROR_HANDLE_EOF)
    return count;
  errno = EIO;
  return -1;
}

// _isatty would count NUL too.
bool is_terminal(int descriptor) {
  DWORD mode = 0;
  return GetConsoleMode(handle_of(descriptor), &mode);
}

bool make_unique_folder(std::string& path) {
  std::random_device random;
  do {
    std::generate(path.end() - 6, path.end(), [&] { return static_cast<char>('a' + random() % 26); });
    if (_wmkdir(std::filesystem::path(path).c_str()) == 0) return true;
  } while (errno == EEXIST);
  return false;
}

#else

int open_to_read(const std::string& path) {
  return path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
}

int open_to_write(const std::string& path) {
  return path == "-" ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                     : open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
}

int64_t position_in(int descriptor) { return lseek(descriptor, 0, SEEK_CUR); }

int64_t size_of_file(int descriptor) {
  struct stat status = {};
  return fstat(descriptor, &status) == 0 ? status.st_size : -1;
}

int64_t read_at(int descriptor, uint64_t offset, std::span<uint8_t> data) {
  return pread(descriptor, data.data(), data.size(), static_cast<off_t>(offset));
}

bool is_terminal(int descriptor) { return isatty(descriptor) != 0; }

bool make_unique_folder(std::string& path) { return mkdtemp(path.data()) != nullptr; }

#endif

}  // namespace gfcapps::files
