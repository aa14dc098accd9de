/*
 * GFC encoder, through libgfc
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gfc/gfc.h>

#include "libavutil/fifo.h"
#include "libavutil/imgutils.h"
#include "libavutil/internal.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "encode.h"
#include "libgfc_display.h"
#include "libgfc_samples.h"
#include "libgfc_unit.h"

#define UNSET (-1)

#if LIBAVCODEC_VERSION_MAJOR < 61
#define CAP_OPAQUE 0
#define FF_CODEC_CAP_ICC_PROFILES 0
#else
#define CAP_OPAQUE AV_CODEC_CAP_ENCODER_REORDERED_OPAQUE
#endif

typedef struct GFCEncoderContext {
    const AVClass *class;
    double qp;
    double target_psnr;
    double bpp;
    double mos;
    int lossless;
    double max_error;
    int mode;
    int profile;
    int tune;
    int exact_alpha;
    int depth;
    double depth_unit;
    int effort;
    int toolset;
    int graphs;
    int access_bound;
    int even_quality;
    int low_delay;
    int grid_rows;
    int grid_cols;
    int grid_slabs;
    int dictionaries;
    char *background;

    gfc_encoder *encoder;
    AVFrame *opening;             ///< the properties of the first frame, without its samples
    gfc_description *description; ///< of the frame that is being pushed
    int callback_error;
    AVFrame **views; ///< of the picture or light field in hand, in row-major order
    int nb_views;
    int nb_received; ///< views of it that have arrived
    AVFifo *waiting; ///< for each view that the library has, a frame with its properties
    int end;         ///< what to return once all packets have left, if the sequence has ended

    gfc_decoder *heads; ///< is at the frame whose packets are leaving
    GFCBuffer frame;    ///< its bytes, padded
    int nb_sent;        ///< of its packets
} GFCEncoderContext;

static av_cold double bit_rate_as_bpp(const AVCodecContext *avctx)
{
    const AVRational frame_rate = avctx->framerate.num ? avctx->framerate : av_inv_q(avctx->time_base);

    return avctx->bit_rate ? (double)avctx->bit_rate / av_q2d(frame_rate) / avctx->width / avctx->height : UNSET;
}

/* NAN if the text is no background. */
static av_cold double parse_background(const char *text)
{
    long samples[3];
    int count = 0;
    char *end;

    if (strcmp(text, "auto") == 0)
        return GFC_BACKGROUND_AUTO;
    if (strcmp(text, "none") == 0)
        return GFC_BACKGROUND_NONE;
    do {
        samples[count] = strtol(text, &end, 10);
        if (end == text || samples[count] < 0 || samples[count] > UINT16_MAX)
            return NAN;
        text = end + 1;
    } while (++count < 3 && *end == ',');
    if (*end || count == 2)
        return NAN;
    return GFC_BACKGROUND_RGB(samples[0], samples[1 % count], samples[2 % count]);
}

static av_cold int is_target(gfc_encoder_option option)
{
    return option == GFC_ENCODER_QP || option == GFC_ENCODER_PSNR || option == GFC_ENCODER_BPP ||
           option == GFC_ENCODER_MOS || option == GFC_ENCODER_MAX_ERROR || option == GFC_ENCODER_TOLERANCE;
}

/*
 * A muxer that asks for a global header stores a stream. Any other may make a file of each packet, so frames must
 * stand alone unless the user says otherwise.
 */
static av_cold int group_frames(const AVCodecContext *avctx, int low_delay)
{
    if (avctx->gop_size >= 0)
        return FFMAX(avctx->gop_size, 1);
    return low_delay || avctx->flags & AV_CODEC_FLAG_GLOBAL_HEADER ? GFC_DEFAULT_GROUP_FRAMES : 1;
}

static av_cold int set_options(AVCodecContext *avctx)
{
    const GFCEncoderContext *ctx = avctx->priv_data;
    const int has_qscale = avctx->flags & AV_CODEC_FLAG_QSCALE || avctx->global_quality > 0;
    const int low_delay = ctx->low_delay || avctx->flags & AV_CODEC_FLAG_LOW_DELAY;
    const struct {
        gfc_encoder_option option;
        double value;
    } settings[] = {
        { GFC_ENCODER_QP, has_qscale ? (double)avctx->global_quality / FF_QP2LAMBDA : UNSET },
        { GFC_ENCODER_QP, ctx->qp },
        { GFC_ENCODER_PSNR, ctx->target_psnr },
        { GFC_ENCODER_BPP, ctx->bpp },
        { GFC_ENCODER_BPP, bit_rate_as_bpp(avctx) },
        { GFC_ENCODER_MOS, ctx->mos },
        { GFC_ENCODER_MAX_ERROR, ctx->lossless ? 0 : UNSET },
        { GFC_ENCODER_TOLERANCE, ctx->max_error },
        { GFC_ENCODER_MODE, ctx->mode },
        { GFC_ENCODER_PROFILE, ctx->profile },
        { GFC_ENCODER_TUNE, ctx->tune },
        { GFC_ENCODER_EXACT_ALPHA, ctx->exact_alpha },
        { GFC_ENCODER_EFFORT, avctx->compression_level },
        { GFC_ENCODER_EFFORT, ctx->effort },
        { GFC_ENCODER_THREADS, avctx->thread_count },
        { GFC_ENCODER_TOOLSET, ctx->toolset },
        { GFC_ENCODER_GRAPHS, ctx->graphs },
        { GFC_ENCODER_ACCESS_BOUND, ctx->access_bound },
        { GFC_ENCODER_EVEN_QUALITY, ctx->even_quality },
        { GFC_ENCODER_GROUP_FRAMES, group_frames(avctx, low_delay) },
        { GFC_ENCODER_LOW_DELAY, low_delay },
        { GFC_ENCODER_DICTIONARIES, ctx->dictionaries },
        { GFC_ENCODER_BACKGROUND, ctx->background ? parse_background(ctx->background) : UNSET },
    };
    int nb_targets = 0;
    gfc_result result;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(settings); i++) {
        if (settings[i].value == UNSET)
            continue;
        nb_targets += is_target(settings[i].option);
        if (nb_targets > 1) {
            av_log(avctx, AV_LOG_ERROR, "Give only one of qp, q, target_psnr, bpp, b, mos, lossless and max_error\n");
            return AVERROR(EINVAL);
        }
        result = gfc_encoder_set(ctx->encoder, settings[i].option, settings[i].value);
        if (result != GFC_OK)
            return ff_gfc_report(avctx, result, gfc_encoder_error(ctx->encoder));
    }
    result = gfc_encoder_check(ctx->encoder, NULL, NULL);
    return result == GFC_OK ? 0 : ff_gfc_report(avctx, result, gfc_encoder_error(ctx->encoder));
}

static av_cold int libgfc_encode_init(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    const int nb_views = ctx->grid_slabs * ctx->grid_rows * ctx->grid_cols;

    if (ctx->depth_unit && !ctx->depth) {
        av_log(avctx, AV_LOG_ERROR, "depth_unit describes a depth map, so it needs depth\n");
        return AVERROR(EINVAL);
    }
    if (ctx->background && isnan(parse_background(ctx->background))) {
        av_log(avctx, AV_LOG_ERROR, "background takes auto, none, a grey sample or R,G,B, not '%s'\n", ctx->background);
        return AVERROR(EINVAL);
    }
    ctx->encoder = gfc_encoder_create();
    ctx->views = av_calloc(nb_views, sizeof(AVFrame *));
    ctx->heads = ff_gfc_create_head_reader();
    ctx->waiting = av_fifo_alloc2(nb_views, sizeof(AVFrame *), 0);
    if (!ctx->encoder || !ctx->views || !ctx->heads || !ctx->waiting)
        return AVERROR(ENOMEM);
    for (; ctx->nb_views < nb_views; ctx->nb_views++) {
        ctx->views[ctx->nb_views] = av_frame_alloc();
        if (!ctx->views[ctx->nb_views])
            return AVERROR(ENOMEM);
    }
    return set_options(avctx);
}

static void drop_views(GFCEncoderContext *ctx)
{
    for (int i = 0; i < ctx->nb_views; i++)
        av_frame_unref(ctx->views[i]);
    ctx->nb_received = 0;
}

static int receive_views(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    const AVFrame *first = ctx->views[0];

    for (; ctx->nb_received < ctx->nb_views; ctx->nb_received++) {
        AVFrame *view = ctx->views[ctx->nb_received];
        const int ret = ff_encode_get_frame(avctx, view);

        if (ret == AVERROR_EOF && ctx->nb_received) {
            av_log(avctx, AV_LOG_ERROR, "The last light field has only %d of its %d views\n", ctx->nb_received,
                   ctx->nb_views);
            return AVERROR(EINVAL);
        }
        if (ret < 0)
            return ret;
        if (view->format != avctx->pix_fmt || view->width != first->width || view->height != first->height) {
            av_log(avctx, AV_LOG_ERROR, "The pixel format changed, or the size within a light field\n");
            return AVERROR(EINVAL);
        }
        /* libavcodec checks only the size that the stream began with. */
        if (av_image_check_size2(view->width, view->height, avctx->max_pixels, AV_PIX_FMT_NONE, 0, avctx) < 0)
            return AVERROR(EINVAL);
    }
    return 0;
}

static int pull_view(void *opaque, uint32_t position, gfc_view *view)
{
    GFCEncoderContext *ctx = opaque;

    ctx->callback_error = ff_gfc_frame_to_view(ctx->description, ctx->views[position], view);
    return ctx->callback_error < 0;
}

/* The frame gets no timing here: the packets carry it, and the muxer stores it. */
static int describe_frame(AVCodecContext *avctx, gfc_description *description)
{
    const GFCEncoderContext *ctx = avctx->priv_data;
    gfc_result result = ff_gfc_describe_samples(ctx->views, ctx->nb_views, description);

    if (result == GFC_OK)
        result = gfc_description_set(description, GFC_SLABS, ctx->grid_slabs);
    if (result == GFC_OK)
        result = gfc_description_set(description, GFC_ROWS, ctx->grid_rows);
    if (result == GFC_OK)
        result = gfc_description_set(description, GFC_COLUMNS, ctx->grid_cols);
    if (result == GFC_OK)
        result = gfc_description_set(description, GFC_DEPTH, ctx->depth ? GFC_DEPTH_ONLY : GFC_DEPTH_NONE);
    if (result == GFC_OK)
        result = gfc_description_set_real(description, GFC_DEPTH_UNIT, ctx->depth_unit);
    if (result != GFC_OK)
        return ff_gfc_report(avctx, result, "GFC cannot describe frames of this size");
    return ff_gfc_describe_display(avctx, ctx->opening, ctx->views, ctx->nb_views, description);
}

static int keep_opening(GFCEncoderContext *ctx)
{
    ctx->opening = av_frame_alloc();
    return ctx->opening ? av_frame_copy_props(ctx->opening, ctx->views[0]) : AVERROR(ENOMEM);
}

static int report_failure(AVCodecContext *avctx, gfc_result result)
{
    const GFCEncoderContext *ctx = avctx->priv_data;

    if (result == GFC_ERROR_CALLBACK)
        return ctx->callback_error;
    av_log(avctx, AV_LOG_ERROR, "Cannot encode %s frames with these options\n", av_get_pix_fmt_name(avctx->pix_fmt));
    return ff_gfc_report(avctx, result, gfc_encoder_error(ctx->encoder));
}

static int keep_properties(GFCEncoderContext *ctx, const AVFrame *view)
{
    AVFrame *properties = av_frame_alloc();
    int ret = properties ? av_frame_copy_props(properties, view) : AVERROR(ENOMEM);

    if (ret >= 0 && !av_fifo_can_write(ctx->waiting))
        ret = av_fifo_grow2(ctx->waiting, av_fifo_can_read(ctx->waiting));
    if (ret >= 0)
        ret = av_fifo_write(ctx->waiting, (void *)&properties, 1);
    if (ret < 0)
        av_frame_free(&properties);
    return ret;
}

static int push_frame(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    gfc_result result = GFC_OK;
    int ret = ctx->opening ? 0 : keep_opening(ctx);

    gfc_description_destroy(ctx->description);
    ctx->description = gfc_description_create();
    if (ret >= 0)
        ret = ctx->description ? describe_frame(avctx, ctx->description) : AVERROR(ENOMEM);
    for (int i = 0; i < ctx->nb_views && ret >= 0; i++)
        ret = keep_properties(ctx, ctx->views[i]);
    if (ret < 0)
        return ret;
    if (ctx->views[0]->pict_type == AV_PICTURE_TYPE_I)
        result = gfc_encoder_flush(ctx->encoder);
    if (result == GFC_OK)
        result = gfc_encoder_push_frame(ctx->encoder, ctx->description, pull_view, ctx);
    return result == GFC_OK ? 0 : report_failure(avctx, result);
}

/* Has the frames that came before the end, or before an error, leave first. */
static void end_sequence(AVCodecContext *avctx, int reason)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    const gfc_result result = gfc_encoder_flush(ctx->encoder);

    ctx->end = result == GFC_OK || reason != AVERROR_EOF ? reason : report_failure(avctx, result);
    av_log(avctx, AV_LOG_VERBOSE, "Coded %.0f bytes, at a PSNR of %.2f dB\n",
           gfc_encoder_outcome(ctx->encoder, GFC_OUTCOME_BYTES), gfc_encoder_outcome(ctx->encoder, GFC_OUTCOME_PSNR));
}

/* Returns 1 if a coded frame was waiting. */
static int take_frame(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    gfc_result result = GFC_OK;
    const void *data;
    size_t size;
    size_t padded;
    int ret;

    if (gfc_encoder_pull_packet(ctx->encoder, &data, &size, NULL) != GFC_OK)
        return 0;
    if (!ctx->frame.size ||
        gfc_decoder_coding(ctx->heads, GFC_CODING_FRAME) + 1 == gfc_decoder_coding(ctx->heads, GFC_CODING_FRAMES))
        result = gfc_decoder_open_memory(ctx->heads, data, size);
    if (result == GFC_OK)
        result = gfc_decoder_next_unit(ctx->heads);
    if (result != GFC_OK)
        return ff_gfc_report(avctx, result, gfc_decoder_error(ctx->heads));

    padded = ff_gfc_padded_size(ctx->heads);
    ctx->frame.size = 0;
    ret = ff_gfc_buffer_reserve(&ctx->frame, padded);
    if (ret >= 0)
        ret = ff_gfc_buffer_append(&ctx->frame, data, size);
    if (ret < 0)
        return ret;
    memset(ctx->frame.data + size, 0, padded - size);
    ctx->frame.size = padded;
    ctx->nb_sent = 0;
    return 1;
}

static int send_slice(AVCodecContext *avctx, AVPacket *pkt)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    const uint64_t start = ff_gfc_slice_offset(ctx->frame.size, ctx->nb_views, ctx->nb_sent);
    const uint64_t end = ff_gfc_slice_offset(ctx->frame.size, ctx->nb_views, ctx->nb_sent + 1);
    int ret = ff_get_encode_buffer(avctx, pkt, (int64_t)(end - start), 0);
    AVFrame *view = NULL;

    if (ret >= 0)
        ret = av_fifo_read(ctx->waiting, (void *)&view, 1);
    if (ret < 0)
        return ret;
    memcpy(pkt->data, ctx->frame.data + start, pkt->size);
    pkt->pts = pkt->dts = view->pts;
    if (!ctx->nb_sent++ && gfc_decoder_coding(ctx->heads, GFC_CODING_STARTS_GROUP))
        pkt->flags |= AV_PKT_FLAG_KEY;
#if LIBAVCODEC_VERSION_MAJOR >= 61
    pkt->duration = view->duration;
    ret = ff_encode_reordered_opaque(avctx, pkt, view);
#endif
    av_frame_free(&view);
    return ret;
}

static void libgfc_encode_flush(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    AVFrame *view;

    drop_views(ctx);
    while (ctx->waiting && av_fifo_read(ctx->waiting, (void *)&view, 1) >= 0)
        av_frame_free(&view);
    gfc_encoder_reset(ctx->encoder);
    ctx->frame.size = 0;
    ctx->end = 0;
}

static int libgfc_receive_packet(AVCodecContext *avctx, AVPacket *pkt)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    int ret;

    while (!(ret = ctx->frame.size && ctx->nb_sent < ctx->nb_views ? 1 : take_frame(avctx)) && !ctx->end) {
        ret = receive_views(avctx);
        if (ret == AVERROR(EAGAIN))
            return ret;
        if (ret >= 0)
            ret = push_frame(avctx);
        drop_views(ctx);
        if (ret < 0)
            end_sequence(avctx, ret);
    }
    ret = ret > 0 ? send_slice(avctx, pkt) : ret < 0 ? ret : ctx->end;
    if (ret < 0)
        libgfc_encode_flush(avctx);
    return ret;
}

static av_cold int libgfc_encode_close(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;

    libgfc_encode_flush(avctx);
    for (int i = 0; i < ctx->nb_views; i++)
        av_frame_free(&ctx->views[i]);
    av_freep(&ctx->views);
    av_fifo_freep2(&ctx->waiting);
    av_freep(&ctx->frame.data);
    gfc_decoder_destroy(ctx->heads);
    av_frame_free(&ctx->opening);
    gfc_description_destroy(ctx->description);
    gfc_encoder_destroy(ctx->encoder);
    return 0;
}

#define FLAGS (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_ENCODING_PARAM)
/* clang-format off */
#define OPTION(field, kind, member, initial, low, high, text) \
    .name = #field, .help = (text), .offset = offsetof(GFCEncoderContext, field), .type = AV_OPT_TYPE_##kind, \
    .default_val.member = (initial), .min = (low), .max = (high), .flags = FLAGS
#define CHOICE(option, label, value, text) \
    .name = (label), .help = (text), .type = AV_OPT_TYPE_CONST, .default_val.i64 = (value), .flags = FLAGS, \
    .unit = #option

static const AVOption options[] = {
    { OPTION(qp,           DOUBLE, dbl, UNSET, UNSET, 63,
             "quantiser, as in HEVC; " AV_STRINGIFY(GFC_DEFAULT_QP) " if no quality or size is given") },
    { OPTION(target_psnr,  DOUBLE, dbl, UNSET, UNSET, 100,   "PSNR to reach, in dB") },
    { OPTION(bpp,          DOUBLE, dbl, UNSET, UNSET, 128,   "most bits per pixel") },
    { OPTION(mos,          DOUBLE, dbl, UNSET, UNSET, 1,     "use the vq mode, and reach this opinion score") },
    { OPTION(lossless,     BOOL,   i64, 0, 0, 1,             "return every sample as it was") },
    { OPTION(max_error,    DOUBLE, dbl, UNSET, UNSET, 65535, "most that any sample may change") },
    { OPTION(mode,         INT,    i64, GFC_MODE_AUTO, GFC_MODE_AUTO, GFC_MODE_VQ, "how views are coded"),
      .unit = "mode" },
    { CHOICE(mode, "auto",           GFC_MODE_AUTO,           "what suits the content") },
    { CHOICE(mode, "predictive",     GFC_MODE_PREDICTIVE,     "blocks and graph transforms") },
    { CHOICE(mode, "exact",          GFC_MODE_EXACT,          "sample by sample, lossless or within max_error") },
    { CHOICE(mode, "superray",       GFC_MODE_SUPERRAY,       "views transformed together, for high quality") },
    { CHOICE(mode, "superray-joint", GFC_MODE_SUPERRAY_JOINT, "the same, with non-separable bases; slower") },
    { CHOICE(mode, "vq",             GFC_MODE_VQ,             "vector quantisation of grey or RGB, for renderers") },
    { OPTION(profile,      INT,    i64, GFC_PROFILE_EXTENDED, GFC_PROFILE_CORE, GFC_PROFILE_EXTENDED,
             "the tools that a decoder may need"), .unit = "profile" },
    { CHOICE(profile, "core",        GFC_PROFILE_CORE,        "the predictive mode of format 1") },
    { CHOICE(profile, "full",        GFC_PROFILE_FULL,        "all of format 1") },
    { CHOICE(profile, "extended",    GFC_PROFILE_EXTENDED,    "later tools too") },
    { OPTION(tune,         INT,    i64, GFC_TUNE_PSNR, GFC_TUNE_PSNR, GFC_TUNE_PERCEPTUAL,
             "what lossy coding spends its bits on"), .unit = "tune" },
    { CHOICE(tune, "psnr",           GFC_TUNE_PSNR,           "the least squared error") },
    { CHOICE(tune, "perceptual",     GFC_TUNE_PERCEPTUAL,     "what the eye sees") },
    { OPTION(exact_alpha,  BOOL,   i64, 0, 0, 1,             "keep all alpha exact beside lossy colour") },
    { OPTION(depth,        BOOL,   i64, 0, 0, 1,             "frames are depth maps, in which 0 is no reading") },
    { OPTION(depth_unit,   DOUBLE, dbl, 0, 0, FLT_MAX,       "metres per step of depth, to store; 0 is unknown") },
    { OPTION(effort,       INT,    i64, UNSET, UNSET, 9,     "1 (fast) to 9 (small); overrides compression_level") },
    { OPTION(grid_rows,    INT,    i64, 1, 1, GFC_MAX_GRID_SIDE, "rows of views in each light field") },
    { OPTION(grid_cols,    INT,    i64, 1, 1, GFC_MAX_GRID_SIDE, "columns of views in each light field") },
    { OPTION(grid_slabs,   INT,    i64, 1, 1, GFC_MAX_GRID_SIDE, "grids in each light field") },
    { OPTION(access_bound, INT,    i64, 0, 0, INT_MAX, "most views that decoding one view may need; 0 for all") },
    { OPTION(even_quality, BOOL,   i64, 0, 0, 1,       "give all views the same PSNR") },
    { OPTION(low_delay,    BOOL,   i64, 0, 0, 1,       "never look ahead, and give each frame's packets at once") },
    { OPTION(dictionaries, INT,    i64, UNSET, UNSET, 65536, "dictionaries for each slab in the vq mode") },
    { OPTION(background,   STRING, str, NULL, 0, 0,    "what the vq mode masks out: auto, none, a grey sample or R,G,B") },
    { OPTION(graphs,       BOOL,   i64, 1, 0, 1,       "use predicted and shared graphs") },
    { OPTION(toolset,      INT,    i64, GFC_TOOLSET_ALL, GFC_TOOLSET_ALL, GFC_TOOLSET_IP_GWP_GGFT,
             "restrict the tools to a set-up of Verdoja and Grangetto"), .unit = "toolset" },
    { CHOICE(toolset, "all",         GFC_TOOLSET_ALL,         "no restriction") },
    { CHOICE(toolset, "dct8",        GFC_TOOLSET_DCT8,        "8x8 DCT") },
    { CHOICE(toolset, "ip-adst",     GFC_TOOLSET_IP_ADST,     "intra prediction and ADST") },
    { CHOICE(toolset, "gwp-gft",     GFC_TOOLSET_GWP_GFT,     "predicted graph weights") },
    { CHOICE(toolset, "ip-gwp-ggft", GFC_TOOLSET_IP_GWP_GGFT, "intra prediction and predicted graph weights") },
    { 0 },
};
/* clang-format on */

/* The general default bit rate and length of a group must not pass for the user's. */
static const FFCodecDefault defaults[] = {
    { "b", "0" },
    { "g", "-1" },
    { 0 },
};

static const AVClass encoder_class = {
    .class_name = "gfc encoder",
    .item_name = av_default_item_name,
    .option = options,
    .version = LIBAVUTIL_VERSION_INT,
};

const FFCodec ff_gfc_encoder = {
    .p.name = "gfc",
    .p.long_name = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"),
    .p.type = AVMEDIA_TYPE_VIDEO,
    .p.id = AV_CODEC_ID_GFC,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_DELAY | AV_CODEC_CAP_OTHER_THREADS | AV_CODEC_CAP_ENCODER_FLUSH |
                      AV_CODEC_CAP_PARAM_CHANGE | CAP_OPAQUE,
    .p.pix_fmts = ff_gfc_pix_fmts,
    .p.priv_class = &encoder_class,
    .p.wrapper_name = "libgfc",
    .caps_internal = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_AUTO_THREADS | FF_CODEC_CAP_ICC_PROFILES,
    .priv_data_size = sizeof(GFCEncoderContext),
    .defaults = defaults,
    .init = libgfc_encode_init,
    .flush = libgfc_encode_flush,
    .close = libgfc_encode_close,
    FF_CODEC_RECEIVE_PACKET_CB(libgfc_receive_packet),
};
