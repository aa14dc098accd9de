/* A picture or a light field in memory, in one call. gfc.h has the conventions, and all that these calls leave out:
 * metadata, YUV, attached depth, grids with gaps, and files of several units.
 *
 *     gfc_shape shape = {.width = 640, .height = 480, .channels = 3};
 *     void* file;
 *     size_t size;
 *     if (gfc_encode(NULL, &shape, samples, &file, &size) == GFC_OK) { ... gfc_free(file); }
 *
 * Samples lie as in a C array [slabs][rows][columns][height][width][channels], with no padding. Each is a uint8_t, or
 * above a maximum of 255 a uint16_t in native byte order.
 *
 * Each call takes a handle for its options, its limits and the sentence of its error. NULL stands for the defaults.
 * Results are set only on success.
 */
#ifndef GFC_BUFFER_H
#define GFC_BUFFER_H

#include "gfc/gfc.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */

/* The one public struct, which will never grow. After `channels`, 0 stands for the default. */
typedef struct gfc_shape {
  uint32_t width;
  uint32_t height;
  uint32_t channels;  /* 1 is grey, 2 grey and alpha, 3 RGB, 4 RGB and alpha. */
  uint32_t max_value; /* The largest legal sample, up to 65535. Default 255. */
  uint32_t rows;      /* Of the grid of views. Default 1. */
  uint32_t columns;   /* Likewise. */
  uint32_t slabs;     /* Likewise. */
  uint32_t is_depth;  /* 1 for depth maps: see GFC_DEPTH_ONLY. */
} gfc_shape;

/* The bytes of all samples, or 0 if the shape is not legal or they do not fit in a size_t. */
GFC_API size_t gfc_shape_size(const gfc_shape* shape);

/* Gives the bytes of a GFC file, which are the caller's until they go to gfc_free. Not in a decoder-only build. */
GFC_API gfc_result gfc_encode(gfc_encoder* encoder, const gfc_shape* shape, const void* samples, void** data,
                              size_t* size);

/* Gives the shape of a file, of which the head is enough. The data becomes the decoder's source, and its first unit the
 * current one. YUV, attached depth and gaps have no shape, and are GFC_ERROR_UNSUPPORTED. */
GFC_API gfc_result gfc_inspect(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape);

/* The same, and gives the samples, which are the caller's until they go to gfc_free. It gives all of the data or
 * nothing: it does not salvage, and a second frame is GFC_ERROR_UNSUPPORTED. */
GFC_API gfc_result gfc_decode(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape, void** samples);

/* The same four for samples of any type, which have its size. Only GFC_SAMPLE_UNSIGNED heeds `max_value`, which is 0
 * for the others. To the calls above, a file of another type is GFC_ERROR_UNSUPPORTED. */
GFC_API size_t gfc_shape_size_typed(const gfc_shape* shape, gfc_sample_type type);
GFC_API gfc_result gfc_encode_typed(gfc_encoder* encoder, const gfc_shape* shape, gfc_sample_type type,
                                    const void* samples, void** data, size_t* size);
GFC_API gfc_result gfc_inspect_typed(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape,
                                     gfc_sample_type* type);
GFC_API gfc_result gfc_decode_typed(gfc_decoder* decoder, const void* data, size_t size, gfc_shape* shape,
                                    gfc_sample_type* type, void** samples);

/* Accepts NULL. */
GFC_API void gfc_free(void* memory);

/* NOLINTEND(modernize-*, readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif /* GFC_BUFFER_H */
