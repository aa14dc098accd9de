/*
 * GFC decoder, through libgfc
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include <gfc/packets.h>

#include "libavutil/avstring.h"
#include "libavutil/common.h"
#include "libavutil/internal.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "decode.h"
#include "internal.h"
#include "libgfc_display.h"
#include "libgfc_extras.h"
#include "libgfc_grid.h"
#include "libgfc_samples.h"
#include "libgfc_unit.h"
#include "libgfc_version.h"

#define EVERY_VIEW (-1)

/** A view on its way to becoming a frame. */
typedef struct GFCSlot {
    AVFrame *frame; ///< NULL if the view is not wanted, or once it is sent
    int index;      ///< among the present views
} GFCSlot;

typedef struct GFCDecoderContext {
    const AVClass *class;
    int view;
    int attached_depth;
    char *region;
    int max_views;
    int64_t max_total_pixels;
    int64_t max_memory;
    int64_t max_total_memory;
    int64_t max_work;

    int region_x, region_y, region_width, region_height;
    AVPacket *pkt;
    GFCGatherer gatherer;
    gfc_decoder *decoder; ///< reads the units of a group as one source, which grows by each that is gathered
    uint64_t unit_offset; ///< of the gathered unit in that source; 0 if it is to be opened anew
    int has_unit;
    int nb_passed;  ///< views in its frames so far
    int unit_error; ///< is returned after its other frames
    GFCLayout layout;
    int64_t spread_end; ///< when the last unit ends whose frames had no packets of their own
    /* Views are decoded in another order than they are shown in, so a whole light field waits here. */
    GFCSlot *slots; ///< by position
    int nb_positions;
    int next_position;
    int push_error;
} GFCDecoderContext;

static av_cold int parse_region(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    char rest;

    if (!ctx->region)
        return 0;
    if (av_sscanf(ctx->region, "%8d,%8d,%8d,%8d%c", &ctx->region_x, &ctx->region_y, &ctx->region_width,
                  &ctx->region_height, &rest) == 4 &&
        FFMIN(ctx->region_x, ctx->region_y) >= 0 && FFMIN(ctx->region_width, ctx->region_height) > 0)
        return 0;
    av_log(avctx, AV_LOG_ERROR, "region takes X,Y,WIDTH,HEIGHT, not '%s'\n", ctx->region);
    return AVERROR(EINVAL);
}

static av_cold int set_options(AVCodecContext *avctx)
{
    const GFCDecoderContext *ctx = avctx->priv_data;
    const struct {
        gfc_decoder_option option;
        int64_t value; ///< 0 is the library's default
    } settings[] = {
        { GFC_DECODER_THREADS, avctx->thread_count },
        { GFC_DECODER_ANY_SAMPLES, 1 },
        { GFC_DECODER_MAX_PIXELS, FFMAX(avctx->max_pixels, 1) },
        { GFC_DECODER_MAX_VIEWS, ctx->max_views },
        { GFC_DECODER_MAX_TOTAL_PIXELS, ctx->max_total_pixels },
        { GFC_DECODER_MAX_MEMORY, ctx->max_memory },
        { GFC_DECODER_MAX_TOTAL_MEMORY, ctx->max_total_memory },
        { GFC_DECODER_MAX_WORK, ctx->max_work },
    };
    gfc_result result = GFC_OK;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(settings) && result == GFC_OK; i++) {
        if (settings[i].value)
            result = gfc_decoder_set(ctx->decoder, settings[i].option, settings[i].value);
    }
    if (result == GFC_OK && ctx->region)
        result =
            gfc_decoder_set_region(ctx->decoder, ctx->region_x, ctx->region_y, ctx->region_width, ctx->region_height);
    return result == GFC_OK ? 0 : ff_gfc_report(avctx, result, gfc_decoder_error(ctx->decoder));
}

static av_cold int libgfc_decode_init(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    int ret;

    /* The heads say all that the record does, so only its version matters. */
    if (gfc_configuration_read(avctx->extradata, avctx->extradata_size, NULL, NULL) == GFC_ERROR_UNSUPPORTED)
        return ff_gfc_report(avctx, GFC_ERROR_UNSUPPORTED, "the version of the configuration record is unknown");
    ctx->spread_end = INT64_MIN;
    ctx->pkt = av_packet_alloc();
    ctx->decoder = gfc_decoder_create();
    if (!ctx->pkt || !ctx->decoder || ff_gfc_gatherer_init(&ctx->gatherer) < 0)
        return AVERROR(ENOMEM);
    ret = parse_region(avctx);
    return ret < 0 ? ret : set_options(avctx);
}

static void drop_frames(GFCDecoderContext *ctx)
{
    while (ctx->nb_positions)
        av_frame_free(&ctx->slots[--ctx->nb_positions].frame);
    av_freep(&ctx->slots);
    ctx->next_position = 0;
}

static int describe_attached_depth(AVCodecContext *avctx, const gfc_description *description)
{
    const gfc_sample_type type = gfc_description_get(description, GFC_ATTACHED_SAMPLE_TYPE);

    if (gfc_description_get(description, GFC_DEPTH) != GFC_DEPTH_ATTACHED) {
        av_log(avctx, AV_LOG_ERROR, "No depth is attached to the views\n");
        return AVERROR(EINVAL);
    }
    if (type != GFC_SAMPLE_UNSIGNED && !ff_gfc_fits_floats(type)) {
        av_log(avctx, AV_LOG_ERROR, "FFmpeg has no pixel format for 32-bit integers\n");
        return AVERROR_PATCHWELCOME;
    }
    avctx->pix_fmt = type == GFC_SAMPLE_UNSIGNED ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_GRAYF32;
    avctx->color_primaries = AVCOL_PRI_UNSPECIFIED;
    avctx->color_trc = AVCOL_TRC_UNSPECIFIED;
    avctx->colorspace = AVCOL_SPC_UNSPECIFIED;
    avctx->color_range = AVCOL_RANGE_JPEG;
    avctx->chroma_sample_location = AVCHROMA_LOC_UNSPECIFIED;
    return 0;
}

static int set_dimensions(AVCodecContext *avctx, const gfc_description *description)
{
    const GFCDecoderContext *ctx = avctx->priv_data;
    int64_t width = gfc_description_get(description, GFC_WIDTH);
    int64_t height = gfc_description_get(description, GFC_HEIGHT);
    int has_own_size = 0;

    if (ctx->attached_depth && gfc_description_get(description, GFC_ATTACHED_WIDTH)) {
        has_own_size = width != gfc_description_get(description, GFC_ATTACHED_WIDTH) ||
                       height != gfc_description_get(description, GFC_ATTACHED_HEIGHT);
        width = gfc_description_get(description, GFC_ATTACHED_WIDTH);
        height = gfc_description_get(description, GFC_ATTACHED_HEIGHT);
    }
    if (!ctx->region)
        return ff_set_dimensions(avctx, (int)width, (int)height);
    if (has_own_size || ctx->region_x & gfc_description_get(description, GFC_CHROMA_SHIFT_X) ||
        ctx->region_y & gfc_description_get(description, GFC_CHROMA_SHIFT_Y)) {
        av_log(avctx, AV_LOG_ERROR, "A region must start at a chroma sample, and is not for depth of its own size\n");
        return AVERROR(EINVAL);
    }
    return ff_set_dimensions(avctx, ctx->region_width, ctx->region_height);
}

static int apply_description(AVCodecContext *avctx, const gfc_decoder *decoder)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    const gfc_description *description = gfc_decoder_description(decoder);
    const int ret = set_dimensions(avctx, description);

    if (ret < 0)
        return ret;
#if !GFC_SINCE_8_1
    avctx->properties &= ~FF_CODEC_PROPERTY_LOSSLESS;
    if (gfc_decoder_error_bound(decoder, ctx->attached_depth) == 0)
        avctx->properties |= FF_CODEC_PROPERTY_LOSSLESS;
#endif
    ff_gfc_display_to_context(description, avctx);
    if (ctx->attached_depth)
        return describe_attached_depth(avctx, description);

    ctx->layout = ff_gfc_choose_layout(description);
    if (ctx->layout.pix_fmt == AV_PIX_FMT_NONE) {
        av_log(avctx, AV_LOG_ERROR, "FFmpeg has no pixel format for %s\n",
               gfc_description_get(description, GFC_SAMPLE_TYPE) == GFC_SAMPLE_UNSIGNED
                   ? "4:4:0 with alpha or more than 12 bits"
                   : "32-bit integers, or for signed or float grey with alpha");
        return AVERROR_PATCHWELCOME;
    }
    avctx->pix_fmt = ctx->layout.pix_fmt;
    return 0;
}

static int fill_frame(AVCodecContext *avctx, uint32_t position, const gfc_view *view)
{
    const GFCDecoderContext *ctx = avctx->priv_data;
    const gfc_description *description = gfc_decoder_description(ctx->decoder);
    AVFrame *frame = ctx->slots[position].frame;
    const int index = ctx->slots[position].index;
    int ret = ff_get_buffer(avctx, frame, 0);

    if (ret >= 0)
        ret = ff_gfc_display_to_frame(description, index, frame);
    if (ret < 0)
        return ret;
    if (ctx->attached_depth) {
        av_frame_remove_side_data(frame, AV_FRAME_DATA_ICC_PROFILE);
        return ff_gfc_attached_depth_to_frame(description, view, frame);
    }
    ret = ff_gfc_view_to_frame(description, &ctx->layout, view, frame);
    return ret < 0 ? ret : ff_gfc_extras_to_frame(description, position, index, ctx->region ? NULL : view, frame);
}

static int push_view(void *opaque, uint32_t position, const gfc_view *view)
{
    AVCodecContext *avctx = opaque;
    GFCDecoderContext *ctx = avctx->priv_data;

    ctx->push_error = ctx->slots[position].frame ? fill_frame(avctx, position, view) : 0;
    return ctx->push_error < 0;
}

static int copy_packet_properties(const AVCodecContext *avctx, AVFrame *frame, const AVPacket *pkt, int key)
{
    frame->pict_type = key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_P;
    frame->pkt_dts = pkt->dts;
#if GFC_SINCE_7_1
    if (key)
        frame->flags |= AV_FRAME_FLAG_KEY;
    return ff_decode_frame_props_from_pkt(avctx, frame, pkt);
#else
    (void)avctx;
    frame->key_frame = key;
    frame->pts = pkt->pts;
    frame->pkt_duration = pkt->duration;
    frame->pkt_pos = pkt->pos;
    return 0;
#endif
}

/* The packet that a frame takes its properties from, for the view with this index in the unit. */
static const AVPacket *packet_for(GFCDecoderContext *ctx, int index, int nb_frames)
{
    const GFCGatherer *gatherer = &ctx->gatherer;
    AVPacket *pkt = gatherer->packets[0];

    if (gatherer->nb_used == gatherer->nb_views)
        return gatherer->packets[index];
    /* A picked view lasts one frame: given the unit's time, ffmpeg would repeat it and so fail to write one image. */
    if (nb_frames == 1 || pkt->pts == AV_NOPTS_VALUE)
        return pkt;
    /* The frames share the unit's time. They take at least a tick each, and put off the next such unit if need be: a
     * numbered file gets one tick, however many views it has. */
    if (!index)
        pkt->duration = FFMAX(ff_gfc_gatherer_duration(gatherer) / nb_frames, 1);
    pkt->pts = pkt->dts = FFMAX(pkt->pts, ctx->spread_end);
    ctx->spread_end = av_sat_add64(pkt->pts, pkt->duration);
    return pkt;
}

/*
 * The view that counts as the key frame of a group, or -1 if the current frame starts none. In a light field that is
 * the middle one, which is coded first; but a cut unit may not show it.
 */
static int find_key_view(const GFCDecoderContext *ctx)
{
    const gfc_description *description = gfc_decoder_description(ctx->decoder);
    const int rows = (int)gfc_description_get(description, GFC_ROWS);
    const int columns = (int)gfc_description_get(description, GFC_COLUMNS);
    uint32_t least_cost = UINT32_MAX;
    int key = 0;

    if (gfc_decoder_coding(ctx->decoder, GFC_CODING_STARTS_GROUP) != 1)
        return -1;
    if (ctx->view != EVERY_VIEW)
        return ctx->view;
    while (!gfc_description_is_present(description, key))
        key++;
    for (int row = (rows - 1) / 2; row <= rows / 2; row++) {
        for (int column = (columns - 1) / 2; column <= columns / 2; column++) {
            const int position = row * columns + column;
            uint32_t cost = 0;

            if (gfc_description_is_present(description, position) &&
                gfc_decoder_view_cost(ctx->decoder, position, &cost, NULL) == GFC_OK && cost < least_cost) {
                least_cost = cost;
                key = position;
            }
        }
    }
    return key;
}

/* Gives each wanted view a frame with its packet's properties, which get_buffer2() may look at. */
static int prepare_frames(AVCodecContext *avctx, int only, int key_view)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    const gfc_description *description = gfc_decoder_description(ctx->decoder);
    const int nb_views = (int)gfc_description_view_count(description);
    const int nb_frames = ctx->gatherer.nb_views / (only == EVERY_VIEW ? 1 : nb_views);
    int ret = 0;

    ctx->slots = av_calloc(ff_gfc_count_positions(description), sizeof(*ctx->slots));
    if (!ctx->slots)
        return AVERROR(ENOMEM);
    ctx->nb_positions = ff_gfc_count_positions(description);
    for (int position = 0, index = 0; position < ctx->nb_positions && ret >= 0; position++) {
        GFCSlot *slot = &ctx->slots[position];
        const AVPacket *pkt;

        if (!gfc_description_is_present(description, position))
            continue;
        slot->index = index++;
        if (only != EVERY_VIEW && position != only)
            continue;
        pkt = packet_for(ctx, ctx->nb_passed + (ctx->view == EVERY_VIEW ? slot->index : 0), nb_frames);
        if (!(pkt->flags & AV_PKT_FLAG_DISCARD) &&
            (!ctx->attached_depth || gfc_description_has_depth(description, position))) {
            slot->frame = av_frame_alloc();
            ret = slot->frame ? copy_packet_properties(avctx, slot->frame, pkt, position == key_view) : AVERROR(ENOMEM);
            if (ret >= 0)
                ret = ff_gfc_position_to_frame(description, position, only == EVERY_VIEW, slot->frame);
        }
    }
    return ret;
}

static int decode_views(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    gfc_decoder *decoder = ctx->decoder;
    const int key_view = find_key_view(ctx);
    const int wants_keys = avctx->skip_frame >= AVDISCARD_NONINTRA;
    const int only = wants_keys ? key_view : ctx->view;
    gfc_result result;
    int ret;

    if (avctx->skip_frame >= AVDISCARD_ALL || (wants_keys && key_view < 0))
        return 0;
    ret = prepare_frames(avctx, only, key_view);
    if (ret < 0)
        return ret;
    if (only == EVERY_VIEW)
        result = gfc_decoder_decode(decoder, push_view, avctx);
    else
        result = gfc_decoder_decode_view(decoder, only, push_view, avctx);
    if (result == GFC_ERROR_CALLBACK)
        return ctx->push_error;
    return result == GFC_OK ? 0 : ff_gfc_report(avctx, result, gfc_decoder_error(decoder));
}

static int64_t read_unit(void *opaque, uint64_t offset, void *data, size_t size)
{
    const GFCDecoderContext *ctx = opaque;
    const GFCGatherer *unit = &ctx->gatherer;

    if (offset < ctx->unit_offset || offset - ctx->unit_offset > unit->size)
        return -1;
    size = FFMIN(size, unit->size - (offset - ctx->unit_offset));
    memcpy(data, unit->data + (offset - ctx->unit_offset), size);
    return (int64_t)size;
}

/* Decodes the gathered unit's next frame, or ends the unit. */
static int decode_frame(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    /* At the end, this has the decoder take what it may still need of the unit's bytes. */
    const gfc_result result = gfc_decoder_next_unit(ctx->decoder);
    int ret;

    if (result != GFC_OK) {
        ctx->unit_offset = result == GFC_END ? ctx->unit_offset + ctx->gatherer.size : 0;
        ctx->has_unit = 0;
        return result == GFC_END ? ctx->unit_error : ff_gfc_report(avctx, result, gfc_decoder_error(ctx->decoder));
    }
    ret = apply_description(avctx, ctx->decoder);
    if (ret >= 0)
        ret = decode_views(avctx);
    if (ret < 0) {
        ctx->unit_error = ret;
        drop_frames(ctx);
    }
    ctx->nb_passed += (int)gfc_description_view_count(gfc_decoder_description(ctx->decoder));
    return 0;
}

/* A head is enough for avformat_find_stream_info(), which then need not wait for a light field. */
static void peek_at_head(AVCodecContext *avctx, const AVPacket *pkt)
{
    gfc_decoder *heads = ff_gfc_create_head_reader();

    if (ff_gfc_read_head(heads, pkt->data, pkt->size))
        apply_description(avctx, heads);
    gfc_decoder_destroy(heads);
}

static int take_packet(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    int ret = ff_decode_get_packet(avctx, ctx->pkt);

    if (ret >= 0 && avctx->skip_frame >= AVDISCARD_ALL && !ctx->gatherer.nb_packets)
        peek_at_head(avctx, ctx->pkt);
    if (ret >= 0 || (ret == AVERROR_EOF && ctx->gatherer.nb_packets))
        ret = ff_gfc_gatherer_add(&ctx->gatherer, ret >= 0 ? ctx->pkt : NULL);
    av_packet_unref(ctx->pkt);
    return ret;
}

static int gather_unit(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    const int ret = ff_gfc_gatherer_next(&ctx->gatherer, avctx);

    if (ret <= 0)
        return ret < 0 ? ret : take_packet(avctx);
    if (!ctx->unit_offset && gfc_decoder_open(ctx->decoder, read_unit, ctx) != GFC_OK)
        return AVERROR(ENOMEM);
    ctx->has_unit = 1;
    ctx->nb_passed = 0;
    ctx->unit_error = 0;
    return 0;
}

static int libgfc_receive_frame(AVCodecContext *avctx, AVFrame *frame)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    int ret = 0;

    while (ret >= 0) {
        while (ctx->next_position < ctx->nb_positions) {
            AVFrame **next = &ctx->slots[ctx->next_position++].frame;

            if (*next) {
                av_frame_move_ref(frame, *next);
                av_frame_free(next);
                return 0;
            }
        }
        drop_frames(ctx);
        ret = ctx->has_unit ? decode_frame(avctx) : gather_unit(avctx);
    }
    return ret;
}

static void libgfc_decode_flush(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;

    drop_frames(ctx);
    ff_gfc_gatherer_reset(&ctx->gatherer);
    ctx->has_unit = 0;
    ctx->unit_offset = 0;
    ctx->spread_end = INT64_MIN;
}

static av_cold int libgfc_decode_close(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;

    drop_frames(ctx);
    ff_gfc_gatherer_free(&ctx->gatherer);
    gfc_decoder_destroy(ctx->decoder);
    av_packet_free(&ctx->pkt);
    return 0;
}

/* clang-format off */
#define OPTION(field, kind, initial, low, high, text) \
    .name = #field, .help = (text), .offset = offsetof(GFCDecoderContext, field), .type = AV_OPT_TYPE_##kind, \
    .default_val.i64 = (initial), .min = (low), .max = (high), \
    .flags = AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_DECODING_PARAM

static const AVOption options[] = {
    { OPTION(view,             INT,   EVERY_VIEW, EVERY_VIEW, INT_MAX,
             "decode only the view at (slab * rows + row) * columns + column") },
    { OPTION(attached_depth,   BOOL,  0,         0, 1,         "give the depth that is kept beside the colour") },
    { OPTION(region,           STRING, 0,        0, 0,         "decode only this window of each view: X,Y,WIDTH,HEIGHT") },
    { OPTION(max_views,        INT,   GFC_DEFAULT_MAX_VIEWS, 1, GFC_MAX_PACKET_VIEWS, "refuse a grid with more positions") },
    { OPTION(max_total_pixels, INT64, 1LL << 32, 1, 1LL << 62, "refuse a light field with more pixels in all") },
    { OPTION(max_memory,       INT64, GFC_DEFAULT_MAX_MEMORY, 1, 1LL << 62, "refuse a light field with more bytes of views to hold") },
    { OPTION(max_total_memory, INT64, 0, 0, 1LL << 62, "most bytes for libgfc to hold; 0 for no limit") },
    { OPTION(max_work,         INT64, GFC_DEFAULT_MAX_WORK, 1, 1LL << 62, "refuse a light field with more decoding work") },
    { 0 },
};
/* clang-format on */

static const AVClass decoder_class = {
    .class_name = "gfc decoder",
    .item_name = av_default_item_name,
    .option = options,
    .version = LIBAVUTIL_VERSION_INT,
};

/* clang-format off */
#define GFC_DECODER(label) \
const FFCodec ff_##label##_decoder = { \
    .p.name = #label, \
    .p.long_name = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"), \
    .p.type = AVMEDIA_TYPE_VIDEO, \
    .p.id = AV_CODEC_ID_GFC, \
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_DELAY | AV_CODEC_CAP_OTHER_THREADS, \
    .p.priv_class = &decoder_class, \
    .p.wrapper_name = "libgfc", \
    .caps_internal = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_AUTO_THREADS | FF_CODEC_CAP_SETS_FRAME_PROPS | \
                     FF_CODEC_CAP_SKIP_FRAME_FILL_PARAM | FF_CODEC_CAP_ICC_PROFILES, \
    .priv_data_size = sizeof(GFCDecoderContext), \
    .init = libgfc_decode_init, \
    .flush = libgfc_decode_flush, \
    .close = libgfc_decode_close, \
    FF_CODEC_RECEIVE_FRAME_CB(libgfc_receive_frame), \
}
/* clang-format on */

GFC_DECODER(gfc);
GFC_DECODER(libgfc);
