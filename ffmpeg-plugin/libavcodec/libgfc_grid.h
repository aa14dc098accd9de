/*
 * Between a series of frames and the grid of a GFC light field
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_GRID_H
#define AVCODEC_LIBGFC_GRID_H

#include <stdint.h>

#include <gfc/gfc.h>

#include "libavutil/frame.h"

#include "avcodec.h"

typedef struct GFCGrid {
    int slabs;
    int rows;
    int cols;
} GFCGrid;

/**
 * Say in a decoded frame's tags and side data which view of a light field it is.
 * @param with_others whether the other views become frames too, so that an encoder should put them together again
 */
int ff_gfc_position_to_frame(const gfc_description *description, uint32_t position, int with_others, AVFrame *frame);

/** The frames that an encoder gathers for one picture or light field. Starts zeroed. */
typedef struct GFCField {
    GFCGrid grid;
    int is_inherited; ///< the grid is the one that the frames name
    AVFrame **views;  ///< those that are present, in order of position
    int nb_views;
    AVFrame **by_position; ///< the same frames, and NULL in a gap
    int last_position;
    AVFrame *next; ///< has arrived, and starts the next light field
    int has_warned;
} GFCField;

/**
 * Take the encoder's frames until the light field is complete. Clear it after use, and after any error but EAGAIN.
 * @param given the user's grid; if all its sides are 0, each frame goes where it says that it belongs
 */
int ff_gfc_field_receive(AVCodecContext *avctx, GFCGrid given, GFCField *field);

/** Whether the grid is the one that the first view was decoded from. */
int ff_gfc_field_keeps_grid(const GFCField *field);

/** Describe the grid and its gaps. */
gfc_result ff_gfc_field_describe(const GFCField *field, gfc_description *description);

/** Drop the views, but not the frame that comes after them. */
void ff_gfc_field_clear(GFCField *field);

#endif /* AVCODEC_LIBGFC_GRID_H */
