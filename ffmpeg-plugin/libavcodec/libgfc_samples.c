/*
 * Copying samples between FFmpeg's frames and libgfc's views
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include "libavutil/common.h"
#include "libavutil/imgutils.h"
#include "libavutil/intfloat.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "libgfc_samples.h"

/** One channel of a frame. A descriptor lists its components in GFC's order, however they lie in memory. */
typedef struct Channel {
    const AVPixFmtDescriptor *format;
    int index;
    int is_chroma;
    int width;
    int height;
} Channel;

int ff_gfc_count_channels(const gfc_description *description)
{
    return (gfc_description_get(description, GFC_COLOUR_MODEL) == GFC_GREY ? 1 : 3) +
           (int)gfc_description_get(description, GFC_HAS_ALPHA);
}

static Channel channel_of(const AVFrame *frame, int index)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    const int is_chroma = ff_gfc_colour_model(format) == GFC_YUV && (index == 1 || index == 2);

    return (Channel){
        .format = format,
        .index = index,
        .is_chroma = is_chroma,
        .width = AV_CEIL_RSHIFT(frame->width, is_chroma ? format->log2_chroma_w : 0),
        .height = AV_CEIL_RSHIFT(frame->height, is_chroma ? format->log2_chroma_h : 0),
    };
}

static uint16_t *allocate_plane(const Channel *channel)
{
    return av_malloc_array((size_t)channel->width * channel->height, sizeof(uint16_t));
}

static void unpack_row(const AVFrame *frame, const Channel *channel, int y, uint16_t *row)
{
    static const int palette_shifts[] = { 16, 8, 0, 24 };

    av_read_image_line(row, (const uint8_t **)frame->data, frame->linesize, channel->format, 0, y,
                       frame->format == AV_PIX_FMT_PAL8 ? 0 : channel->index, channel->width, 0);
    for (int x = 0; frame->format == AV_PIX_FMT_PAL8 && x < channel->width; x++)
        row[x] = ((const uint32_t *)frame->data[1])[row[x]] >> palette_shifts[channel->index] & UINT8_MAX;
}

static int set_channel(const AVFrame *frame, const Channel *channel, gfc_view *view)
{
    const AVComponentDescriptor *comp = &channel->format->comp[channel->index];
    uint16_t *plane;
    gfc_result result;

    if (ff_gfc_is_addressable(channel->format)) {
        result = gfc_view_set_channel(view, channel->index, frame->data[comp->plane] + comp->offset,
                                      (comp->depth + 7) / 8, comp->step, frame->linesize[comp->plane]);
        return result == GFC_OK ? 0 : AVERROR_EXTERNAL;
    }
    plane = allocate_plane(channel);
    if (!plane)
        return AVERROR(ENOMEM);
    for (int y = 0; y < channel->height; y++)
        unpack_row(frame, channel, y, plane + (size_t)y * channel->width);
    result = gfc_view_set_channel(view, channel->index, plane, 2, 2, 2 * (ptrdiff_t)channel->width);
    av_free(plane);
    return result == GFC_OK ? 0 : AVERROR_EXTERNAL;
}

int ff_gfc_frame_to_view(const gfc_description *description, const AVFrame *frame, gfc_view *view)
{
    int ret = 0;

    for (int i = 0; i < ff_gfc_count_channels(description) && ret >= 0; i++) {
        const Channel channel = channel_of(frame, i);

        ret = set_channel(frame, &channel, view);
    }
    return ret;
}

static int is_limited(const AVFrame *frame, const Channel *channel)
{
    if (channel->format->flags & AV_PIX_FMT_FLAG_ALPHA && channel->index == channel->format->nb_components - 1)
        return 0;
    if (frame->color_range == AVCOL_RANGE_UNSPECIFIED)
        return ff_gfc_colour_model(channel->format) == GFC_YUV;
    return frame->color_range == AVCOL_RANGE_MPEG;
}

/* As in ITU-T H.273, limited range doubles with each bit, and full range stretches about black or neutral. */
static int scale_plane(uint16_t *plane, const Channel *channel, int from_max, int to_max, int limited)
{
    const int from_neutral = channel->is_chroma ? (from_max + 1) / 2 : 0;
    const int to_neutral = channel->is_chroma ? (to_max + 1) / 2 : 0;
    uint16_t *table = av_malloc_array(from_max + 1, sizeof(*table));

    if (!table)
        return AVERROR(ENOMEM);
    for (int value = 0; value <= from_max; value++) {
        const int64_t scaled = av_rescale(value - from_neutral, to_max + limited, from_max + limited);

        table[value] = (uint16_t)av_clip64(to_neutral + scaled, 0, to_max);
    }
    for (size_t i = 0; i < (size_t)channel->width * channel->height; i++)
        plane[i] = table[plane[i]];
    av_free(table);
    return 0;
}

static int get_channel(const gfc_view *view, int coded_max, const Channel *channel, AVFrame *frame)
{
    const AVComponentDescriptor *comp = &channel->format->comp[channel->index];
    const int max_value = (1 << comp->depth) - 1;
    uint16_t *plane;
    int ret = 0;

    if (ff_gfc_is_addressable(channel->format) && coded_max == max_value) {
        if (gfc_view_get_channel(view, channel->index, frame->data[comp->plane] + comp->offset, comp->depth > 8 ? 2 : 1,
                                 comp->step, frame->linesize[comp->plane]) != GFC_OK)
            return AVERROR_EXTERNAL;
        return 0;
    }
    plane = allocate_plane(channel);
    if (!plane)
        return AVERROR(ENOMEM);
    if (gfc_view_get_channel(view, channel->index, plane, 2, 2, 2 * (ptrdiff_t)channel->width) != GFC_OK)
        ret = AVERROR_EXTERNAL;
    else if (coded_max != max_value)
        ret = scale_plane(plane, channel, coded_max, max_value, is_limited(frame, channel));
    for (int y = 0; y < channel->height && ret >= 0; y++) {
        av_write_image_line(plane + (size_t)y * channel->width, frame->data, frame->linesize, channel->format, 0, y,
                            channel->index, channel->width);
    }
    av_free(plane);
    return ret;
}

/* Narrower samples go to the start of their floats, and are widened there. */
static int get_floats(const gfc_view *view, int channel, gfc_sample_type type, AVFrame *frame, int plane)
{
    const int size = gfc_sample_size(type);

    if (gfc_view_get_channel(view, channel, frame->data[plane], size, sizeof(float), frame->linesize[plane]) != GFC_OK)
        return AVERROR_EXTERNAL;
    for (ptrdiff_t y = 0; y < frame->height && type != GFC_SAMPLE_FLOAT32; y++) {
        uint8_t *sample = frame->data[plane] + y * frame->linesize[plane];

        for (int x = 0; x < frame->width; x++, sample += sizeof(float))
            AV_WN32(sample, av_float2int((float)gfc_sample_value(type, size == 1 ? *sample : AV_RN16(sample))));
    }
    return 0;
}

/* av_write_image_line() only sets bits, and some formats have bytes that no sample covers. */
static void clear_frame(AVFrame *frame, const GFCLayout *layout)
{
    static const uint8_t no_padding[GFC_MAX_PIXEL_SIZE] = { 0 };
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    const int step = format->comp[0].step;

    for (int i = 0; i < format->nb_components; i++) {
        const int plane = format->comp[i].plane;
        const int size = av_image_get_linesize(frame->format, frame->width, plane);

        for (ptrdiff_t y = channel_of(frame, i).height - 1; y >= 0; y--)
            memset(frame->data[plane] + y * frame->linesize[plane], 0, size);
    }
    if (memcmp(layout->padding, no_padding, sizeof(no_padding)) == 0)
        return;
    for (ptrdiff_t y = 0; y < frame->height; y++) {
        for (ptrdiff_t x = 0; x < frame->width; x++)
            memcpy(frame->data[0] + y * frame->linesize[0] + x * step, layout->padding, step);
    }
}

int ff_gfc_view_to_frame(const gfc_description *description, const GFCLayout *layout, const gfc_view *view,
                         AVFrame *frame)
{
    const int coded_max = (int)gfc_description_get(description, GFC_MAX_VALUE);
    const gfc_sample_type type = gfc_description_get(description, GFC_SAMPLE_TYPE);
    int ret = 0;

    clear_frame(frame, layout);
    for (int i = 0; i < ff_gfc_count_channels(description) && ret >= 0; i++) {
        const Channel channel = channel_of(frame, i);

        if (type == GFC_SAMPLE_UNSIGNED)
            ret = get_channel(view, coded_max, &channel, frame);
        else
            ret = get_floats(view, i, type, frame, channel.format->comp[i].plane);
    }
    return ret;
}

int ff_gfc_attached_depth_to_frame(const gfc_description *description, const gfc_view *view, AVFrame *frame)
{
    const gfc_sample_type type = gfc_description_get(description, GFC_ATTACHED_SAMPLE_TYPE);
    const int channel = ff_gfc_count_channels(description);

    if (type != GFC_SAMPLE_UNSIGNED)
        return get_floats(view, channel, type, frame, 0);
    return gfc_view_get_channel(view, channel, frame->data[0], 2, 2, frame->linesize[0]) == GFC_OK ? 0
                                                                                                   : AVERROR_EXTERNAL;
}
