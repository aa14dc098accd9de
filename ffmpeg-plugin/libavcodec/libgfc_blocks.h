/*
 * GFC's blocks of metadata that have a counterpart in a frame
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_BLOCKS_H
#define AVCODEC_LIBGFC_BLOCKS_H

#include <stddef.h>
#include <stdint.h>

#include "libavutil/frame.h"
#include "libavutil/rational.h"

#define GFC_ASPECT_TAG "pasp"

/** A block of size 0 is absent. */
typedef struct GFCBlock {
    const uint8_t *data;
    size_t size;
    uint8_t room[24]; ///< for data that the frame does not hold in GFC's form
} GFCBlock;

typedef struct GFCBlockType {
    const char *tag;
    void (*from_frame)(void *log_ctx, const AVFrame *frame, GFCBlock *block); ///< the block starts zeroed
    int (*to_frame)(const GFCBlock *block, AVFrame *frame);                   ///< ignores an invalid block
} GFCBlockType;

/** Ends with a NULL tag. */
extern const GFCBlockType ff_gfc_block_types[];

/** 0/1, unknown, if the block is absent or invalid. */
AVRational ff_gfc_read_aspect(const GFCBlock *block);

#endif /* AVCODEC_LIBGFC_BLOCKS_H */
