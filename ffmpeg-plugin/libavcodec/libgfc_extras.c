/*
 * What a GFC view has and a frame has no place for, on its way from the decoder to the encoder
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include "libavutil/adler32.h"
#include "libavutil/imgutils.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"

#include "libgfc_extras.h"
#include "libgfc_samples.h"
#include "libgfc_unit.h"

#define NO_READING_TAG "nord"

static const gfc_real_property meanings[] = { GFC_DEPTH_UNIT, GFC_DEPTH_FLOAT_STEP, GFC_DISPARITY_SCALE };

/** The depth map and then the blocks follow this. Each block is a tag, a size of 32 bits and the data. */
typedef struct GFCExtras {
    int width, height, format; ///< of the frame as it was decoded
    uint32_t checksum;         ///< of its first plane
    int is_changed;            ///< since then
    int nb_views;              ///< in its light field
    gfc_depth_kind depth;
    double meanings[FF_ARRAY_ELEMS(meanings)];
    gfc_sample_type map_type;
    int map_width, map_height, map_max;
    size_t map_size;
    size_t blocks_size;
} GFCExtras;

static const GFCExtras *extras_of(const AVFrame *frame)
{
    const AVFrameSideData *found = av_frame_get_side_data(frame, AV_FRAME_DATA_GFC_EXTRAS);

    return found && found->size >= sizeof(GFCExtras) ? (const GFCExtras *)found->data : NULL;
}

static uint32_t checksum_of(const AVFrame *frame)
{
    const int row_size = av_image_get_linesize(frame->format, frame->width, 0);
    uint32_t checksum = 1;

    for (ptrdiff_t y = 0; y < frame->height; y++)
        checksum = av_adler32_update(checksum, frame->data[0] + y * frame->linesize[0], row_size);
    return checksum;
}

/* Whether the chunk belongs to the unit as a whole, and the encoder does not make it anew. */
static int is_of_unit(const char *tag)
{
    for (const GFCBlockType *type = ff_gfc_block_types; type->tag; type++) {
        if (strcmp(tag, type->tag) == 0)
            return 0;
    }
    return strcmp(tag, GFC_VIEWS_TAG) != 0 && strcmp(tag, GFC_LAYOUT_TAG) != 0;
}

static int append_block(GFCBuffer *blocks, const char *tag, const void *data, size_t size)
{
    uint8_t head[GFC_TAG_SIZE + 4];
    int ret;

    if (!size)
        return 0;
    memcpy(head, tag, GFC_TAG_SIZE);
    AV_WN32(head + GFC_TAG_SIZE, size);
    ret = ff_gfc_buffer_append(blocks, head, sizeof(head));
    return ret < 0 ? ret : ff_gfc_buffer_append(blocks, data, size);
}

/* The unit's own chunks may be large, and go with its first view alone. */
static int collect_blocks(const gfc_description *description, int index, GFCBuffer *blocks)
{
    const char *tag;
    int ret = 0;

    for (const GFCBlockType *type = ff_gfc_block_types; type->tag && ret >= 0; type++) {
        const GFCBlock block = type->to_frame ? (GFCBlock){ 0 } : ff_gfc_find_block(description, index, type->tag);

        ret = append_block(blocks, type->tag, block.data, block.size);
    }
    for (size_t i = 0; ret >= 0 && (tag = gfc_description_metadata_tag(description, i)); i++) {
        size_t size;
        const void *data = gfc_description_metadata(description, tag, &size);

        if (is_of_unit(tag) && (!index || strcmp(tag, NO_READING_TAG) == 0))
            ret = append_block(blocks, tag, data, size);
    }
    return ret;
}

static void describe_map(const gfc_description *description, GFCExtras *extras)
{
    const int64_t width = gfc_description_get(description, GFC_ATTACHED_WIDTH);
    const int64_t height = gfc_description_get(description, GFC_ATTACHED_HEIGHT);

    extras->map_type = gfc_description_get(description, GFC_ATTACHED_SAMPLE_TYPE);
    extras->map_max = (int)gfc_description_get(description, GFC_ATTACHED_MAX_VALUE);
    extras->map_width = (int)(width ? width : gfc_description_get(description, GFC_WIDTH));
    extras->map_height = (int)(height ? height : gfc_description_get(description, GFC_HEIGHT));
    extras->map_size = (size_t)extras->map_width * extras->map_height * gfc_sample_size(extras->map_type);
}

/* Returns where the map goes, or NULL if memory runs out. */
static uint8_t *attach(AVFrame *frame, const GFCExtras *extras, const uint8_t *blocks)
{
    AVFrameSideData *added = av_frame_new_side_data(frame, AV_FRAME_DATA_GFC_EXTRAS,
                                                    sizeof(*extras) + extras->map_size + extras->blocks_size);

    if (!added)
        return NULL;
    memcpy(added->data, extras, sizeof(*extras));
    if (extras->blocks_size)
        memcpy(added->data + sizeof(*extras) + extras->map_size, blocks, extras->blocks_size);
    return added->data + sizeof(*extras);
}

int ff_gfc_extras_to_frame(const gfc_description *description, uint32_t position, int index, const gfc_view *view,
                           AVFrame *frame)
{
    GFCExtras extras = {
        .width = frame->width,
        .height = frame->height,
        .format = frame->format,
        .is_changed = !view,
        .nb_views = (int)gfc_description_view_count(description),
        .depth = gfc_description_get(description, GFC_DEPTH),
    };
    GFCBuffer blocks = { 0 };
    int ret = collect_blocks(description, index, &blocks);

    if (ret >= 0 && (blocks.size || extras.depth != GFC_DEPTH_NONE)) {
        uint8_t *map;
        int size;

        extras.checksum = checksum_of(frame);
        extras.blocks_size = blocks.size;
        for (size_t i = 0; i < FF_ARRAY_ELEMS(meanings); i++)
            extras.meanings[i] = gfc_description_get_real(description, meanings[i]);
        if (view && extras.depth == GFC_DEPTH_ATTACHED && gfc_description_has_depth(description, position))
            describe_map(description, &extras);
        size = gfc_sample_size(extras.map_type);
        map = attach(frame, &extras, blocks.data);
        if (!map)
            ret = AVERROR(ENOMEM);
        else if (extras.map_size && gfc_view_get_channel(view, ff_gfc_count_channels(description), map, size, size,
                                                         (ptrdiff_t)size * extras.map_width) != GFC_OK)
            ret = AVERROR_EXTERNAL;
    }
    av_free(blocks.data);
    return ret;
}

static const uint8_t *blocks_of(const GFCExtras *extras)
{
    return (const uint8_t *)(extras + 1) + extras->map_size;
}

int ff_gfc_check_extras(AVFrame *frame)
{
    const GFCExtras *extras = extras_of(frame);
    GFCExtras changed;
    AVBufferRef *kept;
    int ret;

    if (!extras || (extras->width == frame->width && extras->height == frame->height &&
                    extras->format == frame->format && extras->checksum == checksum_of(frame)))
        return 0;
    /* Other frames may share the side data, so it is replaced. */
    kept = av_buffer_ref(av_frame_get_side_data(frame, AV_FRAME_DATA_GFC_EXTRAS)->buf);
    if (!kept)
        return AVERROR(ENOMEM);
    changed = *extras;
    changed.is_changed = 1;
    changed.map_size = 0;
    av_frame_remove_side_data(frame, AV_FRAME_DATA_GFC_EXTRAS);
    ret = attach(frame, &changed, blocks_of(extras)) ? extras->map_size > 0 : AVERROR(ENOMEM);
    av_buffer_unref(&kept);
    return ret;
}

/* Gives the block at *offset and steps past it, or returns 0 after the last. */
static int next_block(const GFCExtras *extras, size_t *offset, char *tag, GFCBlock *block)
{
    const uint8_t *start = blocks_of(extras) + *offset;

    if (*offset >= extras->blocks_size)
        return 0;
    memcpy(tag, start, GFC_TAG_SIZE);
    tag[GFC_TAG_SIZE] = 0;
    block->size = AV_RN32(start + GFC_TAG_SIZE);
    block->data = start + GFC_TAG_SIZE + 4;
    *offset += GFC_TAG_SIZE + 4 + block->size;
    return 1;
}

void ff_gfc_block_from_extras(const AVFrame *frame, const GFCBlockType *type, GFCBlock *block)
{
    const GFCExtras *extras = extras_of(frame);
    char tag[GFC_TAG_SIZE + 1];
    GFCBlock next = { 0 };

    for (size_t offset = 0; extras && next_block(extras, &offset, tag, &next);) {
        if (strcmp(tag, type->tag) == 0 && (type->is_note || !extras->is_changed))
            *block = next;
    }
}

static int has_map_like(const AVFrame *frame, const GFCExtras *model)
{
    const GFCExtras *extras = extras_of(frame);

    return extras && extras->map_size && extras->map_type == model->map_type && extras->map_max == model->map_max &&
           extras->map_width == model->map_width && extras->map_height == model->map_height;
}

static gfc_result describe_attached(AVFrame *const *views, const GFCExtras *model, gfc_description *description)
{
    const int has_own_size = model->map_width != views[0]->width || model->map_height != views[0]->height;
    const GFCSetting settings[] = {
        { GFC_DEPTH, GFC_DEPTH_ATTACHED },
        { GFC_ATTACHED_SAMPLE_TYPE, model->map_type },
        { GFC_ATTACHED_MAX_VALUE, model->map_max },
        { GFC_ATTACHED_WIDTH, has_own_size ? model->map_width : 0 },
        { GFC_ATTACHED_HEIGHT, has_own_size ? model->map_height : 0 },
    };
    gfc_result result = ff_gfc_describe(description, settings, FF_ARRAY_ELEMS(settings));

    for (int position = 0; position < ff_gfc_count_positions(description) && result == GFC_OK; position++) {
        if (gfc_description_is_present(description, position) && !has_map_like(*views++, model))
            result = gfc_description_set_has_depth(description, position, 0);
    }
    return result;
}

static gfc_result describe_depth(AVFrame *const *views, int nb_views, gfc_description *description)
{
    const GFCExtras *model = extras_of(views[0]);
    gfc_result result;

    for (int i = 1; i < nb_views && !(model && (model->map_size || model->depth == GFC_DEPTH_ONLY)); i++)
        model = extras_of(views[i]);
    if (model && model->map_size)
        result = describe_attached(views, model, description);
    else if (model && model->depth == GFC_DEPTH_ONLY && model->format == views[0]->format)
        result = gfc_description_set(description, GFC_DEPTH, GFC_DEPTH_ONLY);
    else
        return GFC_OK;
    for (size_t i = 0; i < FF_ARRAY_ELEMS(meanings) && result == GFC_OK; i++)
        result = gfc_description_set_real(description, meanings[i], model->meanings[i]);
    return result;
}

gfc_result ff_gfc_describe_extras(AVFrame *const *views, int is_same_grid, gfc_description *description)
{
    const int nb_views = (int)gfc_description_view_count(description);
    const GFCExtras *extras = extras_of(views[0]);
    gfc_result result = describe_depth(views, nb_views, description);
    const int has_depth = gfc_description_get(description, GFC_DEPTH) != GFC_DEPTH_NONE;
    char tag[GFC_TAG_SIZE + 1];
    GFCBlock block = { 0 };

    /* Names and the like are about just those views. */
    for (size_t offset = 0; result == GFC_OK && extras && next_block(extras, &offset, tag, &block);) {
        if (strcmp(tag, NO_READING_TAG) == 0 ? has_depth
                                             : is_of_unit(tag) && is_same_grid && extras->nb_views == nb_views)
            result = gfc_description_set_metadata(description, tag, block.data, block.size);
    }
    return result;
}

int ff_gfc_depth_from_extras(const gfc_description *description, uint32_t position, const AVFrame *frame,
                             gfc_view *view)
{
    const GFCExtras *extras = extras_of(frame);
    int size;

    if (!extras || gfc_description_get(description, GFC_DEPTH) != GFC_DEPTH_ATTACHED ||
        !gfc_description_has_depth(description, position))
        return 0;
    size = gfc_sample_size(extras->map_type);
    if (gfc_view_set_channel(view, ff_gfc_count_channels(description), extras + 1, size, size,
                             (ptrdiff_t)size * extras->map_width) != GFC_OK)
        return AVERROR_EXTERNAL;
    return 0;
}
