/* Rays and pictures from a light field that is held in memory. gfc.h has the conventions.
 *
 * A ray is (slab, u, v, s, t). u is a column of the grid and v a row; s and t are x and y in a view, with the centres
 * of pixels at whole numbers. All four may be fractions, between which the light field is interpolated linearly, and
 * each is held to its range. Where the grid has a gap, the views around it stand in.
 *
 * Results have the unit's channels, interleaved, from 0 to GFC_MAX_VALUE. Subsampled chroma comes at full size, and
 * attached depth is left out. Colours are weighted by their alpha, unless they are premultiplied.
 *
 * A light field never changes, so any number of threads may use one at once.
 */
#ifndef GFC_RENDER_H
#define GFC_RENDER_H

#include "gfc/gfc.h"

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is C. */

typedef struct gfc_light_field gfc_light_field;

/* Loads the current unit, as gfc_decoder_decode would decode it. GFC_MODE_VQ stays packed, and any other mode is held
 * as raw views. Views that salvage passes over become gaps. The result is the caller's, and needs neither the decoder
 * nor its source; on failure it is NULL. */
GFC_API gfc_result gfc_decoder_load_light_field(gfc_decoder* decoder, gfc_light_field** field);
GFC_API void gfc_light_field_destroy(gfc_light_field* field);

GFC_API const gfc_description* gfc_light_field_description(const gfc_light_field* field);
/* The bytes that its views take in memory. */
GFC_API uint64_t gfc_light_field_size(const gfc_light_field* field);

/* Gives four numbers: the pixels by which a point with a disparity of 1 moves across and down for a step of one column,
 * then of one row. They are -1, 0, 0, -1 unless an axis is mirrored or the two are swapped. If the unit's mode does not
 * store them they are measured while loading, which a library without the encoder cannot do. */
GFC_API gfc_result gfc_light_field_baselines(const gfc_light_field* field, double* baselines);

/* These three refuse a number that is not finite, and a slab that has no view. */

/* `samples` receives a number for each channel. With no gap nearby, this takes constant time. */
GFC_API gfc_result gfc_light_field_sample(const gfc_light_field* field, uint32_t slab, float u, float v, float s,
                                          float t, float* samples);
/* `rays` has u, v, s and t for each of `count` rays in turn. */
GFC_API gfc_result gfc_light_field_sample_rays(const gfc_light_field* field, uint32_t slab, const float* rays,
                                               size_t count, float* samples);

/* Renders `rows` rows, from row `top` on and with no padding, of the picture that a camera at (u, v) takes. The picture
 * has the size of a view, and does not depend on how it is cut into calls. Points with a disparity of `focus` are
 * sharp. `aperture` is the radius of the lens in steps of the grid, from 0. */
GFC_API gfc_result gfc_light_field_render(const gfc_light_field* field, uint32_t slab, double u, double v, double focus,
                                          double aperture, uint32_t top, uint32_t rows, uint16_t* samples);

/* Writes the packed form as one buffer, for a shader to read; docs/rendering.md has its layout. Refuses a light field
 * that is not of GFC_MODE_VQ, and with GFC_ERROR_LIMIT one of 4 GiB or more. */
GFC_API gfc_result gfc_light_field_write_packed(const gfc_light_field* field, gfc_write write, void* user);

/* NOLINTEND(modernize-*, readability-identifier-naming) */

#ifdef __cplusplus
}
#endif

#endif /* GFC_RENDER_H */
