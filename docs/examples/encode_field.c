/* Encodes a drawn light field of 3x3 views.
 *
 *     cc encode_field.c -o encode_field $(pkg-config --cflags --libs gfc)
 *     ./encode_field field.gfc
 */
#include <gfc/gfc.h>
#include <stdio.h>

enum { WIDTH = 64, HEIGHT = 48, SIDE = 3 };

/* The encoder asks for each view when it needs it, so a real program would read a file here. */
static int draw_view(void* user, uint32_t position, gfc_view* view) {
  const uint32_t row = position / SIDE;
  const uint32_t column = position % SIDE;
  uint8_t pixels[HEIGHT][WIDTH][3];
  (void)user;
  for (uint32_t y = 0; y < HEIGHT; ++y) {
    for (uint32_t x = 0; x < WIDTH; ++x) {
      pixels[y][x][0] = 3 * (x + column);
      pixels[y][x][1] = 4 * (y + row);
      pixels[y][x][2] = ((x + column) / 8 + (y + row) / 8) % 2 * 200;
    }
  }
  for (int channel = 0; channel < 3; ++channel) {
    if (gfc_view_set_channel(view, channel, &pixels[0][0][channel], 1, 3, sizeof pixels[0]) != GFC_OK) return 1;
  }
  return 0;
}

static int write_to_file(void* file, const void* data, size_t size) { return fwrite(data, 1, size, file) != size; }

int main(int argc, char** argv) {
  FILE* file = argc == 2 ? fopen(argv[1], "wb") : NULL;
  if (file == NULL) {
    fprintf(stderr, "usage: encode_field OUTPUT.gfc, a file that can be written\n");
    return 2;
  }

  /* Samples are RGB of 8 bits unless the description says otherwise. */
  gfc_description* description = gfc_description_create();
  gfc_description_set(description, GFC_WIDTH, WIDTH);
  gfc_description_set(description, GFC_HEIGHT, HEIGHT);
  gfc_description_set(description, GFC_ROWS, SIDE);
  gfc_description_set(description, GFC_COLUMNS, SIDE);

  gfc_encoder* encoder = gfc_encoder_create();
  gfc_result result = gfc_encoder_set(encoder, GFC_ENCODER_QP, 10);
  if (result == GFC_OK) result = gfc_encoder_encode(encoder, description, draw_view, NULL, write_to_file, file);
  if (result == GFC_OK) {
    printf("%.0f bytes, %.1f dB\n", gfc_encoder_outcome(encoder, GFC_OUTCOME_BYTES),
           gfc_encoder_outcome(encoder, GFC_OUTCOME_PSNR));
  } else {
    fprintf(stderr, "%s: %s\n", gfc_result_name(result), gfc_encoder_error(encoder));
  }
  gfc_encoder_destroy(encoder);
  gfc_description_destroy(description);
  return fclose(file) != 0 || result != GFC_OK;
}
