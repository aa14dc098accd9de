/* Encodes a picture in memory and decodes it again, with one call each. */
#include <gfc/buffer.h>
#include <stdio.h>

enum { WIDTH = 96, HEIGHT = 64 };

int main(void) {
  static uint8_t pixels[HEIGHT][WIDTH][3];
  for (int y = 0; y < HEIGHT; ++y) {
    for (int x = 0; x < WIDTH; ++x) {
      pixels[y][x][0] = (uint8_t)(2 * x);
      pixels[y][x][1] = (uint8_t)(3 * y);
    }
  }

  const gfc_shape shape = {.width = WIDTH, .height = HEIGHT, .channels = 3};
  void* file = NULL;
  size_t size = 0;
  gfc_result result = gfc_encode(NULL, &shape, pixels, &file, &size);

  gfc_shape found = {0};
  void* samples = NULL;
  if (result == GFC_OK) result = gfc_decode(NULL, file, size, &found, &samples);

  if (result == GFC_OK) {
    printf("%ux%u pixels in %zu bytes\n", found.width, found.height, size);
  } else {
    fprintf(stderr, "%s\n", gfc_result_name(result));
  }
  gfc_free(samples);
  gfc_free(file);
  return result != GFC_OK;
}
