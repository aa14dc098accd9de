/*
 * GFC's blocks of metadata that have a counterpart in a frame
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <limits.h>
#include <string.h>

#include "libavutil/common.h"
#include "libavutil/imgutils.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/log.h"
#include "libavutil/mastering_display_metadata.h"

#include "libgfc_blocks.h"

#define CHROMATICITY_SCALE 50000
#define LUMINANCE_SCALE 10000

static const void *side_data(const AVFrame *frame, enum AVFrameSideDataType type, size_t size)
{
    const AVFrameSideData *found = av_frame_get_side_data(frame, type);

    return found && found->size >= size ? found->data : NULL;
}

/* What the container or the user has put there already stays. */
static int add_side_data(AVFrame *frame, enum AVFrameSideDataType type, const void *data, size_t size)
{
    AVFrameSideData *added;

    if (av_frame_get_side_data(frame, type))
        return 0;
    added = av_frame_new_side_data(frame, type, size);
    if (!added)
        return AVERROR(ENOMEM);
    memcpy(added->data, data, size);
    return 0;
}

static uint8_t *use_room(GFCBlock *block, size_t size)
{
    block->data = block->room;
    block->size = size;
    return block->room;
}

static void profile_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    const AVFrameSideData *profile = av_frame_get_side_data(frame, AV_FRAME_DATA_ICC_PROFILE);

    if (profile) {
        block->data = profile->data;
        block->size = profile->size;
    }
}

static int profile_to_frame(const GFCBlock *block, AVFrame *frame)
{
    return block->size ? add_side_data(frame, AV_FRAME_DATA_ICC_PROFILE, block->data, block->size) : 0;
}

/* Even 1:1 is stored, since FFmpeg tells it from an unknown ratio. */
static void aspect_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    AVRational aspect = frame->sample_aspect_ratio;

    if (aspect.num <= 0 || aspect.den <= 0)
        return;
    av_reduce(&aspect.num, &aspect.den, aspect.num, aspect.den, INT_MAX);
    use_room(block, 8);
    AV_WL32(block->room, aspect.num);
    AV_WL32(block->room + 4, aspect.den);
}

AVRational ff_gfc_read_aspect(const GFCBlock *block)
{
    const int32_t width = block->size >= 8 ? (int32_t)AV_RL32(block->data) : 0;
    const int32_t height = block->size >= 8 ? (int32_t)AV_RL32(block->data + 4) : 0;

    return width > 0 && height > 0 ? av_make_q(width, height) : av_make_q(0, 1);
}

static int aspect_to_frame(const GFCBlock *block, AVFrame *frame)
{
    frame->sample_aspect_ratio = ff_gfc_read_aspect(block);
    if (av_image_check_sar(frame->width, frame->height, frame->sample_aspect_ratio) < 0)
        frame->sample_aspect_ratio = av_make_q(0, 1);
    return 0;
}

/* The signs of a display matrix's linear part, for EXIF's orientations 1 to 8. */
static const int linear_part[] = { 0, 1, 3, 4 };
static const int8_t orientations[8][4] = {
    { 1, 0, 0, 1 }, { -1, 0, 0, 1 }, { -1, 0, 0, -1 }, { 1, 0, 0, -1 },
    { 0, 1, 1, 0 }, { 0, 1, -1, 0 }, { 0, -1, -1, 0 }, { 0, -1, 1, 0 },
};

static void orientation_from_frame(void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    const int32_t *matrix = side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, 9 * sizeof(*matrix));
    int8_t signs[4];

    if (!matrix)
        return;
    for (int i = 0; i < 4; i++)
        signs[i] = FFDIFFSIGN(matrix[linear_part[i]], 0);
    for (int i = 0; i < 8; i++) {
        if (memcmp(signs, orientations[i], sizeof(signs)) != 0)
            continue;
        if (i > 0)
            *use_room(block, 1) = i + 1;
        return;
    }
    av_log(log_ctx, AV_LOG_WARNING, "GFC stores only quarter turns and flips, so the frame's rotation is lost\n");
}

static int orientation_to_frame(const GFCBlock *block, AVFrame *frame)
{
    int32_t matrix[9] = { [8] = 1 << 30 };

    if (!block->size || block->data[0] < 2 || block->data[0] > 8)
        return 0;
    for (int i = 0; i < 4; i++)
        matrix[linear_part[i]] = orientations[block->data[0] - 1][i] * (1 << 16);
    return add_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, matrix, sizeof(matrix));
}

static uint32_t scaled(AVRational value, int scale, uint32_t max)
{
    return value.den > 0 ? av_clip64(av_rescale(value.num, scale, value.den), 0, max) : 0;
}

static void mastering_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    const AVMasteringDisplayMetadata *display =
        side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, sizeof(*display));

    if (!display || !display->has_primaries || !display->has_luminance)
        return;
    use_room(block, 24);
    for (size_t i = 0; i < 8; i++) {
        const AVRational *point = i < 6 ? display->display_primaries[i / 2] : display->white_point;

        AV_WB16(block->room + 2 * i, scaled(point[i % 2], CHROMATICITY_SCALE, UINT16_MAX));
    }
    AV_WB32(block->room + 16, scaled(display->max_luminance, LUMINANCE_SCALE, INT_MAX));
    AV_WB32(block->room + 20, scaled(display->min_luminance, LUMINANCE_SCALE, INT_MAX));
}

static int mastering_to_frame(const GFCBlock *block, AVFrame *frame)
{
    AVMasteringDisplayMetadata *display;

    if (block->size < 24 || av_frame_get_side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA))
        return 0;
    display = av_mastering_display_metadata_create_side_data(frame);
    if (!display)
        return AVERROR(ENOMEM);
    for (size_t i = 0; i < 8; i++) {
        AVRational *point = i < 6 ? display->display_primaries[i / 2] : display->white_point;

        point[i % 2] = av_make_q(AV_RB16(block->data + 2 * i), CHROMATICITY_SCALE);
    }
    display->max_luminance = av_make_q(FFMIN(AV_RB32(block->data + 16), INT_MAX), LUMINANCE_SCALE);
    display->min_luminance = av_make_q(FFMIN(AV_RB32(block->data + 20), INT_MAX), LUMINANCE_SCALE);
    display->has_primaries = display->has_luminance = 1;
    return 0;
}

static void light_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    const AVContentLightMetadata *light = side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof(*light));

    if (!light)
        return;
    use_room(block, 8);
    AV_WB32(block->room, FFMIN(light->MaxCLL, INT_MAX / LUMINANCE_SCALE) * LUMINANCE_SCALE);
    AV_WB32(block->room + 4, FFMIN(light->MaxFALL, INT_MAX / LUMINANCE_SCALE) * LUMINANCE_SCALE);
}

static int light_to_frame(const GFCBlock *block, AVFrame *frame)
{
    AVContentLightMetadata *light;

    if (block->size < 8 || av_frame_get_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL))
        return 0;
    light = av_content_light_metadata_create_side_data(frame);
    if (!light)
        return AVERROR(ENOMEM);
    light->MaxCLL = AV_RB32(block->data) / LUMINANCE_SCALE;
    light->MaxFALL = AV_RB32(block->data + 4) / LUMINANCE_SCALE;
    return 0;
}

const GFCBlockType ff_gfc_block_types[] = {
    { "iccp", profile_from_frame, profile_to_frame },
    { GFC_ASPECT_TAG, aspect_from_frame, aspect_to_frame },
    { "ornt", orientation_from_frame, orientation_to_frame },
    { "mdcv", mastering_from_frame, mastering_to_frame },
    { "clli", light_from_frame, light_to_frame },
    { 0 },
};
