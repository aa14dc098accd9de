/*
 * GFC's blocks of metadata that have a counterpart in a frame
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_BLOCKS_H
#define AVCODEC_LIBGFC_BLOCKS_H

#include <stddef.h>
#include <stdint.h>

#include <gfc/gfc.h>

#include "libavutil/frame.h"
#include "libavutil/rational.h"

#define GFC_ASPECT_TAG "pasp"
#define GFC_FIELDS_TAG "ilac"
#define GFC_PREMULTIPLIED_TAG "prem"
#define GFC_VIEWS_TAG "view"
#define GFC_TAG_SIZE 4

/** A block of size 0 is absent. */
typedef struct GFCBlock {
    const uint8_t *data;
    size_t size;
    uint8_t room[24]; ///< for data that the frame does not hold in GFC's form
} GFCBlock;

/** What a view may have of its own. With no functions, a frame has no place for it but its extras. */
typedef struct GFCBlockType {
    const char *tag;
    void (*from_frame)(void *log_ctx, const AVFrame *frame, GFCBlock *block); ///< the block starts zeroed
    int (*to_frame)(const GFCBlock *block, AVFrame *frame);                   ///< ignores an invalid block
    int is_note; ///< it still holds once a filter has changed the samples
} GFCBlockType;

/** Ends with a NULL tag. */
extern const GFCBlockType ff_gfc_block_types[];

/** A view's own block of that tag, or else the unit's chunk. The index counts the present views. */
GFCBlock ff_gfc_find_block(const gfc_description *description, int index, const char *tag);

/** 0/1, unknown, if the block is absent or invalid. */
AVRational ff_gfc_read_aspect(const GFCBlock *block);

#endif /* AVCODEC_LIBGFC_BLOCKS_H */
