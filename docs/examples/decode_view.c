/* Writes one view of an 8-bit RGB light field as PPM, and reads only the bytes that this view needs.
 *
 *     cc decode_view.c -o decode_view $(pkg-config --cflags --libs gfc)
 *     ./decode_view field.gfc 4 >view.ppm
 */
#include <gfc/gfc.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t read_from_file(void* file, uint64_t offset, void* data, size_t size) {
  if (fseek(file, (long)offset, SEEK_SET) != 0) return -1;
  const size_t count = fread(data, 1, size, file);
  return ferror(file) ? -1 : (int64_t)count;
}

static int print_view(void* decoder, uint32_t position, const gfc_view* view) {
  const gfc_description* description = gfc_decoder_description(decoder);
  const int64_t width = gfc_description_get(description, GFC_WIDTH);
  const int64_t height = gfc_description_get(description, GFC_HEIGHT);
  uint8_t* pixels = malloc(3 * width * height);
  int failed = pixels == NULL || gfc_description_get(description, GFC_COLOUR_MODEL) != GFC_RGB;
  (void)position;
  for (int channel = 0; channel < 3 && !failed; ++channel) {
    failed = gfc_view_get_channel(view, channel, pixels + channel, 1, 3, 3 * width) != GFC_OK;
  }
  if (!failed) {
    printf("P6\n%d %d\n%d\n", (int)width, (int)height, (int)gfc_description_get(description, GFC_MAX_VALUE));
    failed = fwrite(pixels, 3 * width * height, 1, stdout) != 1;
  }
  free(pixels);
  return failed;
}

int main(int argc, char** argv) {
  char* end = NULL;
  const uint32_t position = argc == 3 ? strtoul(argv[2], &end, 10) : 0;
  FILE* file = end != NULL && *end == '\0' ? fopen(argv[1], "rb") : NULL;
  if (file == NULL) {
    fprintf(stderr, "usage: decode_view INPUT.gfc POSITION, with a file that can be read\n");
    return 2;
  }
  gfc_decoder* decoder = gfc_decoder_create();
  gfc_result result = gfc_decoder_open(decoder, read_from_file, file);
  if (result == GFC_OK) result = gfc_decoder_next_unit(decoder);
  if (result == GFC_OK) result = gfc_decoder_decode_view(decoder, position, print_view, decoder);
  if (result != GFC_OK) fprintf(stderr, "%s: %s\n", gfc_result_name(result), gfc_decoder_error(decoder));
  gfc_decoder_destroy(decoder);
  fclose(file);
  return result != GFC_OK;
}
