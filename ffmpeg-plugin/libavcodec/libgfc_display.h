/*
 * How GFC's views are to be displayed: colour, shape and orientation
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_DISPLAY_H
#define AVCODEC_LIBGFC_DISPLAY_H

#include <gfc/gfc.h>

#include "libavutil/frame.h"

#include "avcodec.h"

/**
 * Add the views' colour and metadata to a description that has their samples already.
 * @param opening the properties of the stream's first frame; where the context differs from them, it overrides frames
 */
int ff_gfc_describe_display(AVCodecContext *avctx, const AVFrame *opening, AVFrame *const *views, int nb_views,
                            gfc_description *description);

/** Set a decoder's colour and aspect ratio. */
void ff_gfc_display_to_context(const gfc_description *description, AVCodecContext *avctx);

/** Give a frame its view's metadata. The index counts the present views. */
int ff_gfc_display_to_frame(const gfc_description *description, int index, AVFrame *frame);

#endif /* AVCODEC_LIBGFC_DISPLAY_H */
