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
#include "libavutil/stereo3d.h"

#include "bytestream.h"
#include "libgfc_blocks.h"
#include "libgfc_version.h"

#if GFC_SINCE_8_1
#include "exif.h"
#endif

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

static void borrow_side_data(const AVFrame *frame, enum AVFrameSideDataType type, GFCBlock *block)
{
    const AVFrameSideData *found = av_frame_get_side_data(frame, type);

    if (found) {
        block->data = found->data;
        block->size = found->size;
    }
}

static void profile_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    borrow_side_data(frame, AV_FRAME_DATA_ICC_PROFILE, block);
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

static void fields_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
#if GFC_SINCE_7_1
    if (frame->flags & AV_FRAME_FLAG_INTERLACED)
        *use_room(block, 1) = frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST ? 1 : 2;
#else
    if (frame->interlaced_frame)
        *use_room(block, 1) = frame->top_field_first ? 1 : 2;
#endif
}

static int fields_to_frame(const GFCBlock *block, AVFrame *frame)
{
    if (!block->size || block->data[0] < 1 || block->data[0] > 2)
        return 0;
#if GFC_SINCE_7_1
    frame->flags |= AV_FRAME_FLAG_INTERLACED | (block->data[0] == 1 ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
#else
    frame->interlaced_frame = 1;
    frame->top_field_first = block->data[0] == 1;
#endif
    return 0;
}

/* FFmpeg and GFC number these alike. Views that follow each other are a grid to GFC. */
static int is_packing(int type)
{
    return type >= AV_STEREO3D_SIDEBYSIDE && type <= AV_STEREO3D_COLUMNS && type != AV_STEREO3D_FRAMESEQUENCE;
}

static void packing_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    const AVStereo3D *stereo = side_data(frame, AV_FRAME_DATA_STEREO3D, sizeof(*stereo));

    if (!stereo || !is_packing(stereo->type))
        return;
    use_room(block, 2);
    block->room[0] = stereo->type;
    block->room[1] = !!(stereo->flags & AV_STEREO3D_FLAG_INVERT);
}

static int packing_to_frame(const GFCBlock *block, AVFrame *frame)
{
    AVStereo3D *stereo;

    if (block->size < 2 || !is_packing(block->data[0]) || av_frame_get_side_data(frame, AV_FRAME_DATA_STEREO3D))
        return 0;
    stereo = av_stereo3d_create_side_data(frame);
    if (!stereo)
        return AVERROR(ENOMEM);
    stereo->type = block->data[0];
    stereo->flags = block->data[1] ? AV_STEREO3D_FLAG_INVERT : 0;
    return 0;
}

#if GFC_SINCE_8_1
static void premultiplied_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    if (frame->alpha_mode == AVALPHA_MODE_PREMULTIPLIED &&
        av_pix_fmt_desc_get(frame->format)->flags & AV_PIX_FMT_FLAG_ALPHA)
        *use_room(block, 1) = 1;
}

static int premultiplied_to_frame(const GFCBlock *block, AVFrame *frame)
{
    if (frame->alpha_mode != AVALPHA_MODE_UNSPECIFIED)
        frame->alpha_mode = block->size && block->data[0] == 1 ? AVALPHA_MODE_PREMULTIPLIED : AVALPHA_MODE_STRAIGHT;
    return 0;
}

static void exif_from_frame(av_unused void *log_ctx, const AVFrame *frame, GFCBlock *block)
{
    borrow_side_data(frame, AV_FRAME_DATA_EXIF, block);
}

/* Encoders fail on EXIF that they cannot parse. Its orientation does not count, since GFC has a block for that. */
static int exif_to_frame(const GFCBlock *block, AVFrame *frame)
{
    AVExifMetadata directory = { 0 };
    int ret;

    if (!block->size)
        return 0;
    ret = av_exif_parse_buffer(NULL, block->data, block->size, &directory, AV_EXIF_TIFF_HEADER);
    av_exif_free(&directory);
    return ret < 0 ? 0 : add_side_data(frame, AV_FRAME_DATA_EXIF, block->data, block->size);
}
#endif

const GFCBlockType ff_gfc_block_types[] = {
    { .tag = "iccp", profile_from_frame, profile_to_frame },
    { .tag = GFC_ASPECT_TAG, aspect_from_frame, aspect_to_frame },
    { .tag = "ornt", orientation_from_frame, orientation_to_frame },
    { .tag = "mdcv", mastering_from_frame, mastering_to_frame },
    { .tag = "clli", light_from_frame, light_to_frame },
    { .tag = GFC_FIELDS_TAG, fields_from_frame, fields_to_frame },
    { .tag = "ster", packing_from_frame, packing_to_frame },
#if GFC_SINCE_8_1
    { .tag = GFC_PREMULTIPLIED_TAG, premultiplied_from_frame, premultiplied_to_frame },
    { .tag = "exif", exif_from_frame, exif_to_frame },
#else
    { .tag = GFC_PREMULTIPLIED_TAG },
    { .tag = "exif", .is_note = 1 },
#endif
    { .tag = "xmp ", .is_note = 1 },
    { .tag = "srgb" },
    { .tag = "gama" },
    { .tag = "chrm" },
    { .tag = "sbit" },
    { .tag = "band" },
    { .tag = "dens" },
    { .tag = "geot" },
    { .tag = "chan" },
    { 0 },
};

/* Gives 0 at the end of the data. */
static size_t read_number(GetByteContext *reader)
{
    uint64_t number = 0;

    for (int shift = 0; shift < 64; shift += 7) {
        const uint64_t byte = bytestream2_get_byte(reader);

        number |= (byte & 0x7F) << shift;
        if (byte < 0x80)
            break;
    }
    return FFMIN(number, INT_MAX);
}

GFCBlock ff_gfc_find_block(const gfc_description *description, int index, const char *tag)
{
    GFCBlock block = { 0 };
    size_t size;
    const uint8_t *chunk = gfc_description_metadata(description, GFC_VIEWS_TAG, &size);
    GetByteContext reader;

    block.data = gfc_description_metadata(description, tag, &block.size);
    if (!chunk || size > INT_MAX)
        return block;
    bytestream2_init(&reader, chunk, (int)size);
    for (int i = 0; i <= index; i++) {
        for (size_t count = read_number(&reader); count && bytestream2_get_bytes_left(&reader) > GFC_TAG_SIZE;
             count--) {
            const int matches = bytestream2_get_le32(&reader) == AV_RL32(tag) && i == index;

            size = read_number(&reader);
            if (matches && size <= (size_t)bytestream2_get_bytes_left(&reader))
                return (GFCBlock){ .data = reader.buffer, .size = size };
            bytestream2_skip(&reader, size);
        }
    }
    return block;
}
