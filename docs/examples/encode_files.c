/* Encodes an image or a folder of views without loss, with the files' names and metadata.
 *
 *     cc encode_files.c -o encode_files $(pkg-config --cflags --libs gfc_files)
 *     ./encode_files views field.gfc
 */
#include <gfc/files.h>
#include <stdio.h>

static void print_note(void* stream, const char* sentence) { fprintf(stream, "%s\n", sentence); }

int main(int argc, char** argv) {
  if (argc != 3) {
    fprintf(stderr, "usage: encode_files IMAGE|FOLDER OUTPUT.gfc\n");
    return 2;
  }
  gfc_files* files = gfc_files_create();
  gfc_description* description = gfc_description_create();
  gfc_encoder* encoder = gfc_encoder_create();
  if (files == NULL || description == NULL || encoder == NULL) return 1;
  gfc_files_set_note(files, print_note, stderr);
  gfc_encoder_set(encoder, GFC_ENCODER_MAX_ERROR, 0);

  const char* input = argv[1];
  gfc_importer* importer = NULL;
  gfc_output* output = NULL;
  gfc_result result = gfc_files_check_output(files, input, argv[2]);
  if (result == GFC_OK) result = gfc_importer_create(files, &importer);
  if (result == GFC_OK) result = gfc_importer_open(importer, &input, 1);
  if (result == GFC_OK) result = gfc_importer_describe(importer, GFC_DETAIL_ALL, description);
  if (result == GFC_OK) result = gfc_output_open(files, argv[2], &output);
  if (result == GFC_OK)
    result = gfc_encoder_encode(encoder, description, gfc_importer_pull, importer, gfc_output_write, output);
  if (result == GFC_OK) result = gfc_output_commit(output);
  if (result != GFC_OK) {
    /* If a file made the encoder fail, the encoder knows only that a callback did. */
    const char* sentence = gfc_files_error(files);
    fprintf(stderr, "%s\n", *sentence != '\0' ? sentence : gfc_encoder_error(encoder));
  }

  gfc_output_destroy(output);
  gfc_importer_destroy(importer);
  gfc_encoder_destroy(encoder);
  gfc_description_destroy(description);
  gfc_files_destroy(files);
  return result != GFC_OK;
}
