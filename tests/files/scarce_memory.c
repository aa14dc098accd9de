/* For LD_PRELOAD. From allocation number GFC_LAST_ALLOCATION on, a program gets only the memory that it gives back.
 * Unlike a limit on addresses, this can stop a program at any one of its allocations, and at the same in each run. */
#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

/* NOLINTBEGIN(readability-identifier-naming): glibc names these. */
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void __libc_free(void* block);
/* NOLINTEND(readability-identifier-naming) */

static long last_allocation = -1;
static atomic_long allocations;
static atomic_long room;

__attribute__((constructor)) static void start(void) {
  const char* setting = getenv("GFC_LAST_ALLOCATION");
  if (setting != NULL) last_allocation = strtol(setting, NULL, 10);
  allocations = 0;
}

static bool is_scarce(void) { return last_allocation >= 0 && allocations > last_allocation; }

static bool take(size_t size) {
  ++allocations;
  if (!is_scarce() || atomic_fetch_sub(&room, (long)size) >= (long)size) return true;
  room += (long)size;
  errno = ENOMEM;
  return false;
}

void* malloc(size_t size) { return take(size) ? __libc_malloc(size) : NULL; }

void* calloc(size_t nmemb, size_t size) { return take(nmemb * size) ? __libc_calloc(nmemb, size) : NULL; }

void free(void* ptr) {
  if (is_scarce()) room += (long)malloc_usable_size(ptr);
  __libc_free(ptr);
}
