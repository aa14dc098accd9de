/* Prints the samples of a stream, as conformance/run.py wants them, through the C API of libgfc 1.0.
 *
 *     decode THREADS STREAM [no-limits]
 */
#include <gfc/gfc.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  uint32_t position;
  size_t count;
  uint16_t* samples;
} View;

typedef struct {
  const gfc_description* description;
  View* views;
  size_t count;
} Unit;

static int64_t read_from_file(void* file, uint64_t offset, void* data, size_t size) {
  if (fseek(file, (long)offset, SEEK_SET) != 0) return -1;
  const size_t count = fread(data, 1, size, file);
  return ferror(file) ? -1 : (int64_t)count;
}

static size_t side_of(const gfc_description* description, int channel, gfc_property side, gfc_property shift) {
  const int is_chroma = gfc_description_get(description, GFC_COLOUR_MODEL) == GFC_YUV && (channel == 1 || channel == 2);
  const int64_t bits = is_chroma ? gfc_description_get(description, shift) : 0;
  return (size_t)((gfc_description_get(description, side) + bits) >> bits);
}

static int keep_view(void* user, uint32_t position, const gfc_view* pushed) {
  Unit* unit = user;
  const gfc_description* description = unit->description;
  const int channels = (gfc_description_get(description, GFC_COLOUR_MODEL) == GFC_GREY ? 1 : 3) +
                       (gfc_description_get(description, GFC_HAS_ALPHA) != 0) +
                       (gfc_description_get(description, GFC_DEPTH) == GFC_DEPTH_ATTACHED);
  const size_t pixels = gfc_description_get(description, GFC_WIDTH) * gfc_description_get(description, GFC_HEIGHT);
  View* view = &unit->views[unit->count++];
  view->position = position;
  view->samples = calloc(pixels * channels, sizeof(uint16_t));
  for (int channel = 0; channel < channels; ++channel) {
    const size_t width = side_of(description, channel, GFC_WIDTH, GFC_CHROMA_SHIFT_X);
    if (view->samples == NULL ||
        gfc_view_get_channel(pushed, channel, view->samples + view->count, 2, 2, 2 * (ptrdiff_t)width) != GFC_OK)
      return 1;
    view->count += width * side_of(description, channel, GFC_HEIGHT, GFC_CHROMA_SHIFT_Y);
  }
  return 0;
}

static int by_position(const void* a, const void* b) {
  return ((const View*)a)->position < ((const View*)b)->position ? -1 : 1;
}

static gfc_result print_unit(gfc_decoder* decoder) {
  Unit unit = {gfc_decoder_description(decoder), NULL, 0};
  unit.views = calloc(gfc_description_view_count(unit.description), sizeof(View));
  if (unit.views == NULL) return GFC_ERROR_MEMORY;
  const gfc_result result = gfc_decoder_decode(decoder, keep_view, &unit);
  qsort(unit.views, unit.count, sizeof(View), by_position);
  for (View* view = unit.views; view < unit.views + unit.count; ++view) {
    for (size_t i = 0; i < view->count; ++i) {
      putchar(view->samples[i] & 255);
      putchar(view->samples[i] >> 8);
    }
    free(view->samples);
  }
  free(unit.views);
  return result;
}

static const char* kind_of(gfc_result result) {
  if (result == GFC_ERROR_NOT_GFC || result == GFC_ERROR_DAMAGED) return "invalid";
  if (result == GFC_ERROR_TRUNCATED) return "truncated";
  if (result == GFC_ERROR_UNSUPPORTED) return "unsupported";
  return result == GFC_ERROR_LIMIT ? "limit" : gfc_result_name(result);
}

int main(int argc, char** argv) {
  static const gfc_decoder_option limits[] = {GFC_DECODER_MAX_PIXELS, GFC_DECODER_MAX_VIEWS, GFC_DECODER_MAX_WORK,
                                              GFC_DECODER_MAX_TOTAL_PIXELS, GFC_DECODER_MAX_MEMORY};
  FILE* file = argc == 3 || argc == 4 ? fopen(argv[2], "rb") : NULL;
  if (file == NULL) {
    fprintf(stderr, "usage: decode THREADS STREAM [no-limits], with a stream that can be read\n");
    return 2;
  }
  gfc_decoder* decoder = gfc_decoder_create();
  gfc_result result = gfc_decoder_set(decoder, GFC_DECODER_THREADS, strtol(argv[1], NULL, 10));
  for (size_t i = 0; i < sizeof limits / sizeof *limits && argc == 4 && result == GFC_OK; ++i)
    result = gfc_decoder_set(decoder, limits[i], INT64_MAX);
  if (result == GFC_OK) result = gfc_decoder_open(decoder, read_from_file, file);
  while (result == GFC_OK && (result = gfc_decoder_next_unit(decoder)) == GFC_OK) result = print_unit(decoder);
  if (result != GFC_END) fprintf(stderr, "%s: %s\n", kind_of(result), gfc_decoder_error(decoder));
  gfc_decoder_destroy(decoder);
  fclose(file);
  return result != GFC_END || fflush(stdout) != 0;
}
