// Before GCC 12.3, std::filesystem::path reads a string through mbrtowc in the C locale, and not as UTF-8 (bug 95048).
// The linker puts this in that function's place.
#ifdef GFC_WRAPS_MBRTOWC

#include <windows.h>

#include <bit>
#include <cwchar>

// Of a pair of surrogates, the first takes three bytes and the second the fourth. The state holds it meanwhile.
extern "C" size_t __wrap_mbrtowc(wchar_t* unit, const char* text, size_t size, mbstate_t* state) {
  if (*state != 0) {
    *unit = static_cast<wchar_t>(*state);
    *state = 0;
    return 1;
  }
  const int ones = std::countl_one(static_cast<unsigned char>(text[0]));
  const size_t length = ones == 0 ? 1 : ones;
  wchar_t units[2] = {};
  const int count =
      length <= size ? MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, static_cast<int>(length), units, 2) : 0;
  if (count == 0) return static_cast<size_t>(-1);
  *unit = units[0];
  *state = units[1];
  return length + 1 - count;
}

#endif
