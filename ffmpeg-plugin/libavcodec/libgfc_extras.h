/*
 * What a GFC view has and a frame has no place for, on its way from the decoder to the encoder
 * SPDX-License-Identifier: BSD-2-Clause
 */

/**
 * @file
 * Attached depth, what depth means, file names and other metadata travel as AV_FRAME_DATA_GFC_EXTRAS. Its layout is
 * private to libavcodec.
 */

#ifndef AVCODEC_LIBGFC_EXTRAS_H
#define AVCODEC_LIBGFC_EXTRAS_H

#include <stdint.h>

#include <gfc/gfc.h>

#include "libavutil/frame.h"

#include "libgfc_blocks.h"

/**
 * Give a frame that has its samples its view's extras, if there are any.
 * @param index counts the present views
 * @param view  NULL if the frame is only a part of it
 */
int ff_gfc_extras_to_frame(const gfc_description *description, uint32_t position, int index, const gfc_view *view,
                           AVFrame *frame);

/**
 * If a filter has changed the frame's samples, take from its extras all that depends on them.
 * @return 1 if attached depth was lost so, else 0 or an error code
 */
int ff_gfc_check_extras(AVFrame *frame);

void ff_gfc_block_from_extras(const AVFrame *frame, const GFCBlockType *type, GFCBlock *block);

/**
 * Add depth and the unit's own metadata to a description that has the samples and the grid of these views.
 * @param is_same_grid whether that grid is the one that they were decoded from
 */
gfc_result ff_gfc_describe_extras(AVFrame *const *views, int is_same_grid, gfc_description *description);

/** Set the view's attached depth, if the description says that it has some. */
int ff_gfc_depth_from_extras(const gfc_description *description, uint32_t position, const AVFrame *frame,
                             gfc_view *view);

#endif /* AVCODEC_LIBGFC_EXTRAS_H */
