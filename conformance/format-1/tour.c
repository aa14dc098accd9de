/* A program for libgfc 1.0 that calls every function, and fails if one does not do what its header then said. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "declarations.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define OK(call) CHECK((call) == GFC_OK)

enum { WIDTH = 12, HEIGHT = 8, PIXELS = WIDTH * HEIGHT, VIEWS = 3 };

typedef struct {
  uint8_t data[1 << 16];
  size_t size;
} File;

static uint8_t originals[VIEWS][PIXELS];
static uint8_t decoded[VIEWS][PIXELS];
static const int64_t timestamps[VIEWS] = {-5, 0, 40};

static void fail(int line, const char* condition) {
  fprintf(stderr, "tour.c:%d: %s\n", line, condition);
  _Exit(1);
}

static int pull(void* user, uint32_t position, gfc_view* view) {
  (void)user;
  return gfc_view_set_channel(view, 0, originals[position], 1, 1, WIDTH) != GFC_OK;
}

static int push(void* count, uint32_t position, const gfc_view* view) {
  uint16_t row[WIDTH];
  OK(gfc_view_get_channel(view, 0, decoded[position], 1, 1, WIDTH));
  OK(gfc_view_get_row(view, 0, 1, row, 2, 2));
  CHECK(row[2] == decoded[position][WIDTH + 2]);
  ++*(int*)count;
  return 0;
}

static int append(void* user, const void* data, size_t size) {
  File* file = user;
  CHECK(size <= sizeof file->data - file->size);
  memcpy(file->data + file->size, data, size);
  file->size += size;
  return 0;
}

static int64_t read_at(void* user, uint64_t offset, void* data, size_t size) {
  const File* file = user;
  if (offset >= file->size) return 0;
  if (size > file->size - offset) size = file->size - offset;
  memcpy(data, file->data + offset, size);
  return (int64_t)size;
}

static int note_progress(void* last, double fraction) {
  *(double*)last = fraction;
  return 0;
}

static void run_in_turn(void* calls, gfc_task task, void* context, uint32_t count) {
  ++*(int*)calls;
  for (uint32_t i = 0; i < count; ++i) task(context, i);
}

/* One row of grey views. */
static gfc_description* describe(int columns) {
  gfc_description* description = gfc_description_create();
  OK(gfc_description_set(description, GFC_WIDTH, WIDTH));
  OK(gfc_description_set(description, GFC_HEIGHT, HEIGHT));
  OK(gfc_description_set(description, GFC_COLOUR_MODEL, GFC_GREY));
  OK(gfc_description_set(description, GFC_COLUMNS, columns));
  return description;
}

/* Leaves a decoder at the new unit. */
static gfc_decoder* encode(gfc_mode mode, File* file) {
  gfc_description* description = describe(VIEWS + 1);
  OK(gfc_description_set_present(description, VIEWS, 0));
  OK(gfc_description_set_metadata(description, "note", "text", 4));
  OK(gfc_description_set_timing(description, 1, 25, timestamps, VIEWS, 7));
  gfc_encoder* encoder = gfc_encoder_create();
  double progress = 0;
  int loans = 0;
  gfc_encoder_set_progress(encoder, note_progress, &progress);
  gfc_encoder_set_parallel_for(encoder, run_in_turn, &loans);
  CHECK(gfc_encoder_set(encoder, GFC_ENCODER_QP, 64) == GFC_ERROR_ARGUMENT && *gfc_encoder_error(encoder) != '\0');
  OK(gfc_encoder_set(encoder, GFC_ENCODER_MODE, mode));
  OK(mode == GFC_MODE_EXACT ? gfc_encoder_set(encoder, GFC_ENCODER_MAX_ERROR, 0)
                            : gfc_encoder_set(encoder, GFC_ENCODER_PSNR, 40));
  gfc_encoder_cancel(encoder);
  file->size = 0;
  CHECK(gfc_encoder_encode(encoder, description, pull, NULL, append, file) == GFC_ERROR_CANCELLED);
  OK(gfc_encoder_encode(encoder, description, pull, NULL, append, file));
  CHECK(gfc_encoder_outcome(encoder, GFC_OUTCOME_BYTES) == (double)file->size && progress == 1 && loans > 0);
  CHECK(gfc_encoder_outcome(encoder, GFC_OUTCOME_PSNR) >= 40);
  gfc_encoder_destroy(encoder);
  gfc_description_destroy(description);

  gfc_decoder* decoder = gfc_decoder_create();
  OK(gfc_decoder_open(decoder, read_at, file));
  OK(gfc_decoder_next_unit(decoder));
  CHECK(gfc_decoder_coding(decoder, GFC_CODING_MODE) == mode && gfc_decoder_coding(decoder, GFC_CODING_LEVEL) == 1);
  CHECK(gfc_decoder_unit_offset(decoder) == 0 && gfc_decoder_unit_size(decoder) == file->size);
  return decoder;
}

static void check_description(const gfc_description* description) {
  size_t size = 0;
  uint32_t numerator = 0;
  uint32_t denominator = 0;
  int64_t duration = 0;
  CHECK(gfc_description_get(description, GFC_WIDTH) == WIDTH && gfc_description_view_count(description) == VIEWS);
  CHECK(gfc_description_is_present(description, 0) && !gfc_description_is_present(description, VIEWS));
  CHECK(strcmp(gfc_description_metadata_tag(description, 0), "note") == 0);
  CHECK(memcmp(gfc_description_metadata(description, "note", &size), "text", 4) == 0 && size == 4);
  CHECK(gfc_description_timing(description, &numerator, &denominator, &duration)[2] == timestamps[2]);
  CHECK(numerator == 1 && denominator == 25 && duration == 7);
}

static void tour_exact(void) {
  static File file;
  static File untimed;
  gfc_decoder* decoder = encode(GFC_MODE_EXACT, &file);
  check_description(gfc_decoder_description(decoder));
  double progress = 0;
  double figure = 0;
  int pushed = 0;
  int loans = 0;
  gfc_decoder_set_progress(decoder, note_progress, &progress);
  gfc_decoder_set_parallel_for(decoder, run_in_turn, &loans);
  OK(gfc_decoder_set(decoder, GFC_DECODER_STATISTICS, 1));
  gfc_decoder_cancel(decoder);
  CHECK(gfc_decoder_decode(decoder, push, &pushed) == GFC_ERROR_CANCELLED);
  OK(gfc_decoder_decode(decoder, push, &pushed));
  CHECK(pushed == VIEWS && memcmp(decoded, originals, sizeof decoded) == 0 && progress == 1 && loans > 0);
  CHECK(strchr(gfc_decoder_statistic(decoder, 0, &figure), '/') != NULL);
  OK(gfc_decoder_copy_retimed(decoder, 1, 1, NULL, 0, 0, append, &untimed));
  CHECK(untimed.size < file.size && gfc_decoder_next_unit(decoder) == GFC_END);

  gfc_description* probed = gfc_description_create();
  uint64_t size = 0;
  OK(gfc_probe(file.data, file.size - 1, probed, &size));
  CHECK(size == file.size && gfc_has_signature(file.data, 4));
  check_description(probed);
  gfc_description_destroy(probed);

  file.data[file.size - 1] ^= 1;
  OK(gfc_decoder_open_memory(decoder, file.data, file.size));
  OK(gfc_decoder_next_unit(decoder));
  CHECK(gfc_decoder_decode(decoder, NULL, NULL) == GFC_ERROR_DAMAGED && *gfc_decoder_error(decoder) != '\0');
  gfc_decoder_destroy(decoder);
}

static void tour_lossy(gfc_mode mode) {
  static File file;
  gfc_decoder* decoder = encode(mode, &file);
  uint32_t labels[PIXELS];
  uint32_t views = 0;
  uint64_t bytes = 0;
  int pushed = 0;
  memset(decoded, 0, sizeof decoded);
  OK(gfc_decoder_view_cost(decoder, 2, &views, &bytes));
  OK(gfc_decoder_decode_view(decoder, 2, push, &pushed));
  CHECK(pushed == 1 && views >= 1 && views <= VIEWS && bytes <= file.size);
  for (int i = 0; i < PIXELS; ++i) CHECK(abs(decoded[2][i] - originals[2][i]) < 32);
  CHECK(gfc_decoder_super_rays(decoder, 2, labels, PIXELS) ==
        (mode == GFC_MODE_PREDICTIVE ? GFC_ERROR_ARGUMENT : GFC_OK));
  gfc_decoder_destroy(decoder);
}

static void tour_rendering(void) {
  static File file;
  gfc_decoder* decoder = encode(GFC_MODE_VQ, &file);
  gfc_light_field* field = NULL;
  int pushed = 0;
  OK(gfc_decoder_decode(decoder, push, &pushed));
  OK(gfc_decoder_load_light_field(decoder, &field));
  gfc_decoder_destroy(decoder);

  const float ray[4] = {1, 0, 5, 2};
  float samples[2];
  uint16_t row[WIDTH];
  double baselines[4];
  OK(gfc_light_field_sample(field, 0, ray[0], ray[1], ray[2], ray[3], &samples[0]));
  OK(gfc_light_field_sample_rays(field, 0, ray, 1, &samples[1]));
  OK(gfc_light_field_render(field, 0, 1, 0, 0, 0, 2, 1, row));
  CHECK(row[5] == decoded[1][2 * WIDTH + 5] && samples[0] == row[5] && samples[1] == row[5]);
  OK(gfc_light_field_baselines(field, baselines));
  CHECK(gfc_description_view_count(gfc_light_field_description(field)) == VIEWS && gfc_light_field_size(field) > 0);
  file.size = 0;
  OK(gfc_light_field_write_packed(field, append, &file));
  CHECK(file.size > 0 && isfinite(baselines[0]));
  gfc_light_field_destroy(field);
}

static void tour_synthesis(void) {
  static File file;
  gfc_description* views = describe(3);
  gfc_description* map = describe(1);
  OK(gfc_description_set(map, GFC_DEPTH, GFC_DEPTH_ONLY));
  OK(gfc_description_set_real(map, GFC_DISPARITY_SCALE, 64));
  CHECK(gfc_description_get_real(map, GFC_DISPARITY_SCALE) == 64);
  gfc_encoder* encoder = gfc_encoder_create();
  OK(gfc_encoder_set(encoder, GFC_ENCODER_QP, 20));
  OK(gfc_encoder_set_synthesis_views(encoder, views, pull, NULL));
  OK(gfc_encoder_encode(encoder, map, pull, NULL, append, &file));
  gfc_encoder_destroy(encoder);
  gfc_description_destroy(map);
  gfc_description_destroy(views);

  const uint16_t left[3] = {0, 0, 10};
  const uint16_t right[3] = {30, 0, 0};
  const uint16_t disparity[3] = {0, 2, 0};
  uint16_t middle[3];
  OK(gfc_synthesize_row(left, right, disparity, 3, 1, 2, middle));
  CHECK(middle[1] == 20);
}

int main(void) {
  for (int view = 0; view < VIEWS; ++view) {
    for (int i = 0; i < PIXELS; ++i) originals[view][i] = (uint8_t)(40 + 9 * (i % WIDTH + view) + 7 * (i / WIDTH));
  }
  CHECK(strncmp(gfc_version(), "1.", 2) == 0 && *gfc_result_name(GFC_ERROR_LIMIT) != '\0');
  tour_exact();
  tour_lossy(GFC_MODE_PREDICTIVE);
  tour_lossy(GFC_MODE_SUPERRAY);
  tour_lossy(GFC_MODE_SUPERRAY_JOINT);
  tour_rendering();
  tour_synthesis();
  return 0;
}
