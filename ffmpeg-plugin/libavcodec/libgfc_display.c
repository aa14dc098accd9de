/*
 * How GFC's views are to be displayed: colour, shape and orientation
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include "libavutil/common.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "libgfc_blocks.h"
#include "libgfc_display.h"
#include "libgfc_extras.h"
#include "libgfc_unit.h"
#include "libgfc_version.h"

/* ffmpeg fills the context from the first frame, so only a value that differs from that frame's is the user's. */
static int stated(int in_context, int at_opening, int in_frame, int unspecified)
{
    return in_context != unspecified && in_context != at_opening ? in_context : in_frame;
}

static int range_to_store(int range, enum AVPixelFormat pix_fmt, int is_rgb)
{
    if (pix_fmt == AV_PIX_FMT_YUVJ420P || pix_fmt == AV_PIX_FMT_YUVJ422P || pix_fmt == AV_PIX_FMT_YUVJ444P ||
        pix_fmt == AV_PIX_FMT_YUVJ440P)
        return AVCOL_RANGE_JPEG;
    /* What goes without saying is left out, which spares most RGB pictures the colour chunk. */
    return is_rgb && range == AVCOL_RANGE_JPEG ? AVCOL_RANGE_UNSPECIFIED : range;
}

static int describe_colour(AVCodecContext *avctx, const AVFrame *opening, const AVFrame *frame,
                           gfc_description *description)
{
    const int64_t model = gfc_description_get(description, GFC_COLOUR_MODEL);
    const int primaries =
        stated(avctx->color_primaries, opening->color_primaries, frame->color_primaries, AVCOL_PRI_UNSPECIFIED);
    const int transfer = stated(avctx->color_trc, opening->color_trc, frame->color_trc, AVCOL_TRC_UNSPECIFIED);
    const int matrix = stated(avctx->colorspace, opening->colorspace, frame->colorspace, AVCOL_SPC_UNSPECIFIED);
    const int range = stated(avctx->color_range, opening->color_range, frame->color_range, AVCOL_RANGE_UNSPECIFIED);
    const int chroma = stated(avctx->chroma_sample_location, opening->chroma_location, frame->chroma_location,
                              AVCHROMA_LOC_UNSPECIFIED);
    /* FFmpeg and GFC number all five alike. */
    const struct {
        gfc_property property;
        int value;
        const char *name;
    } settings[] = {
        { GFC_PRIMARIES, primaries, "primaries" },
        { GFC_TRANSFER, transfer, "transfer" },
        { GFC_MATRIX, model == GFC_RGB ? AVCOL_SPC_UNSPECIFIED : matrix, "matrix" },
        { GFC_RANGE, range_to_store(range, frame->format, model == GFC_RGB), "range" },
        { GFC_CHROMA_POSITION, model == GFC_YUV ? chroma : AVCHROMA_LOC_UNSPECIFIED, "chroma position" },
    };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(settings); i++) {
        if (gfc_description_set(description, settings[i].property, settings[i].value) != GFC_OK) {
            av_log(avctx, AV_LOG_ERROR, "GFC cannot store %d as the %s\n", settings[i].value, settings[i].name);
            return AVERROR(EINVAL);
        }
    }
    return 0;
}

static int append_number(GFCBuffer *buffer, size_t number)
{
    uint8_t bytes[10];
    size_t size = 0;

    for (; number > 0x7F; number >>= 7)
        bytes[size++] = (number & 0x7F) | 0x80;
    bytes[size++] = number;
    return ff_gfc_buffer_append(buffer, bytes, size);
}

static void block_from_frame(void *log_ctx, const GFCBlockType *type, const AVFrame *frame, GFCBlock *block)
{
    if (type->from_frame)
        type->from_frame(log_ctx, frame, block);
    else
        ff_gfc_block_from_extras(frame, type, block);
}

/* Appends a view's entry of the "view" chunk: the blocks in which it differs from the unit. Returns their count. */
static int append_differences(GFCBuffer *chunk, void *log_ctx, const AVFrame *view, const gfc_description *description)
{
    const size_t count_offset = chunk->size;
    int ret = append_number(chunk, 0);

    for (const GFCBlockType *type = ff_gfc_block_types; type->tag && ret >= 0; type++) {
        size_t shared_size;
        const uint8_t *shared = gfc_description_metadata(description, type->tag, &shared_size);
        GFCBlock block = { 0 };

        block_from_frame(log_ctx, type, view, &block);
        if (block.size == shared_size && (!shared || memcmp(block.data, shared, shared_size) == 0))
            continue;
        chunk->data[count_offset]++;
        ret = ff_gfc_buffer_append(chunk, type->tag, GFC_TAG_SIZE);
        if (ret >= 0)
            ret = append_number(chunk, block.size);
        if (ret >= 0)
            ret = ff_gfc_buffer_append(chunk, block.data, block.size);
    }
    return ret < 0 ? ret : chunk->data[count_offset];
}

static int describe_metadata(void *log_ctx, AVFrame *const *views, int nb_views, gfc_description *description)
{
    GFCBuffer chunk = { 0 };
    int differ = 0;
    int ret = 0;

    for (const GFCBlockType *type = ff_gfc_block_types; type->tag; type++) {
        GFCBlock block = { 0 };

        block_from_frame(log_ctx, type, views[0], &block);
        if (gfc_description_set_metadata(description, type->tag, block.data, block.size) != GFC_OK)
            return AVERROR(ENOMEM);
    }
    for (int i = 0; i < nb_views && nb_views > 1 && ret >= 0; i++) {
        ret = append_differences(&chunk, log_ctx, views[i], description);
        differ |= ret > 0;
    }
    if (ret >= 0 && differ &&
        gfc_description_set_metadata(description, GFC_VIEWS_TAG, chunk.data, chunk.size) != GFC_OK)
        ret = AVERROR(ENOMEM);
    av_free(chunk.data);
    return FFMIN(ret, 0);
}

int ff_gfc_describe_display(AVCodecContext *avctx, const AVFrame *opening, AVFrame *const *views, int nb_views,
                            gfc_description *description)
{
    const AVRational aspect = avctx->sample_aspect_ratio;
    const int ret = describe_colour(avctx, opening, views[0], description);

    for (int i = 0; aspect.num && av_cmp_q(aspect, opening->sample_aspect_ratio) && i < nb_views; i++)
        views[i]->sample_aspect_ratio = aspect;
    return ret < 0 ? ret : describe_metadata(avctx, views, nb_views, description);
}

/* PNG's older ways of stating colour, which hold only where nothing newer does. */
static void apply_png_colour(const gfc_description *description, AVCodecContext *avctx)
{
    const GFCBlock srgb = ff_gfc_find_block(description, 0, "srgb");
    const GFCBlock gamma = ff_gfc_find_block(description, 0, "gama");

    if (ff_gfc_find_block(description, 0, "iccp").size)
        return;
    if (srgb.size && srgb.data[0] <= 3) {
        avctx->color_primaries = AVCOL_PRI_BT709;
        avctx->color_trc = AVCOL_TRC_IEC61966_2_1;
    } else if (gamma.size >= 4) {
        const double exponent = AV_RB32(gamma.data) / 100000.0;

        if (fabs(exponent - 1) < 0.001)
            avctx->color_trc = AVCOL_TRC_LINEAR;
        else if (fabs(exponent - 1 / 2.2) < 0.001)
            avctx->color_trc = AVCOL_TRC_GAMMA22;
        else if (fabs(exponent - 1 / 2.8) < 0.001)
            avctx->color_trc = AVCOL_TRC_GAMMA28;
    }
}

void ff_gfc_display_to_context(const gfc_description *description, AVCodecContext *avctx)
{
    const int primaries = (int)gfc_description_get(description, GFC_PRIMARIES);
    const int transfer = (int)gfc_description_get(description, GFC_TRANSFER);
    const int matrix = (int)gfc_description_get(description, GFC_MATRIX);
    const GFCBlock aspect = ff_gfc_find_block(description, 0, GFC_ASPECT_TAG);
    const GFCBlock fields = ff_gfc_find_block(description, 0, GFC_FIELDS_TAG);

    if (fields.size && (fields.data[0] == 1 || fields.data[0] == 2))
        avctx->field_order = fields.data[0] == 1 ? AV_FIELD_TT : AV_FIELD_BB;
#if GFC_SINCE_8_1
    if (!gfc_description_get(description, GFC_HAS_ALPHA))
        avctx->alpha_mode = AVALPHA_MODE_UNSPECIFIED;
    else if (ff_gfc_find_block(description, 0, GFC_PREMULTIPLIED_TAG).size)
        avctx->alpha_mode = AVALPHA_MODE_PREMULTIPLIED;
    else
        avctx->alpha_mode = AVALPHA_MODE_STRAIGHT;
#endif
    avctx->color_primaries = av_color_primaries_name(primaries) ? primaries : AVCOL_PRI_UNSPECIFIED;
    avctx->color_trc = av_color_transfer_name(transfer) ? transfer : AVCOL_TRC_UNSPECIFIED;
    avctx->colorspace = av_color_space_name(matrix) ? matrix : AVCOL_SPC_UNSPECIFIED;
    avctx->color_range = gfc_description_get(description, GFC_RANGE);
    avctx->chroma_sample_location = gfc_description_get(description, GFC_CHROMA_POSITION);
    avctx->sample_aspect_ratio = ff_gfc_read_aspect(&aspect);
    if (primaries == AVCOL_PRI_UNSPECIFIED && transfer == AVCOL_TRC_UNSPECIFIED)
        apply_png_colour(description, avctx);
    if (gfc_description_get(description, GFC_COLOUR_MODEL) == GFC_RGB) {
        avctx->colorspace = AVCOL_SPC_RGB;
        if (avctx->color_range == AVCOL_RANGE_UNSPECIFIED)
            avctx->color_range = AVCOL_RANGE_JPEG;
    }
}

int ff_gfc_display_to_frame(const gfc_description *description, int index, AVFrame *frame)
{
    int ret = 0;

    for (const GFCBlockType *type = ff_gfc_block_types; type->tag && ret >= 0; type++) {
        const GFCBlock block = ff_gfc_find_block(description, index, type->tag);

        ret = type->to_frame ? type->to_frame(&block, frame) : 0;
    }
    return ret;
}
