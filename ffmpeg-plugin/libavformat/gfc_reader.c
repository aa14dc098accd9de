/*
 * Finding GFC units in a byte stream
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include "libavutil/common.h"
#include "libavutil/error.h"
#include "libavutil/mem.h"

#include "gfc_reader.h"

#define READ_STEP 65536

int ff_gfc_reader_init(GFCReader *reader, AVIOContext *pb)
{
    reader->pb = pb;
    reader->decoder = ff_gfc_create_head_reader();
    return reader->decoder ? 0 : AVERROR(ENOMEM);
}

void ff_gfc_reader_free(GFCReader *reader)
{
    av_freep(&reader->ahead.data);
    gfc_decoder_destroy(reader->decoder);
    reader->decoder = NULL;
}

int64_t ff_gfc_reader_tell(const GFCReader *reader)
{
    return avio_tell(reader->pb) - (int64_t)reader->ahead.size;
}

int ff_gfc_reader_seek(GFCReader *reader, int64_t pos)
{
    const int64_t ret = avio_seek(reader->pb, pos, SEEK_SET);

    if (ret < 0)
        return (int)ret;
    reader->ahead.size = 0;
    return 0;
}

/* Reads in steps, so that memory follows the bytes that exist and not the size that a damaged head claims. */
static int look_ahead(GFCReader *reader, uint64_t size)
{
    GFCBuffer *ahead = &reader->ahead;

    while (ahead->size < size) {
        const int step = (int)FFMIN(size - ahead->size, READ_STEP);
        int ret = ff_gfc_buffer_reserve(ahead, step);

        if (ret >= 0)
            ret = avio_read(reader->pb, ahead->data + ahead->size, step);
        if (ret <= 0)
            return ret == AVERROR_EOF ? 0 : ret;
        ahead->size += ret;
    }
    return 0;
}

static void consume(GFCBuffer *ahead, size_t size)
{
    ahead->size -= size;
    memmove(ahead->data, ahead->data + size, ahead->size);
}

static int64_t read_ahead_bytes(void *opaque, uint64_t offset, void *data, size_t size)
{
    GFCReader *reader = opaque;

    reader->read_error = look_ahead(reader, offset + size);
    if (reader->read_error < 0)
        return -1;
    if (offset >= reader->ahead.size)
        return 0;
    size = FFMIN(size, reader->ahead.size - offset);
    memcpy(data, reader->ahead.data + offset, size);
    return (int64_t)size;
}

int ff_gfc_reader_peek_head(GFCReader *reader, gfc_result *result)
{
    const int ret = look_ahead(reader, 1);

    if (ret < 0)
        return ret;
    if (!reader->ahead.size)
        return AVERROR_EOF;
    *result = gfc_decoder_open(reader->decoder, read_ahead_bytes, reader);
    if (*result == GFC_OK)
        *result = gfc_decoder_next_unit(reader->decoder);
    return *result == GFC_ERROR_CALLBACK ? reader->read_error : 0;
}

int ff_gfc_reader_get_packet(GFCReader *reader, AVPacket *pkt, uint64_t size)
{
    int ret = look_ahead(reader, size);

    if (ret < 0)
        return ret;
    if (!reader->ahead.size)
        return AVERROR_EOF;
    ret = av_new_packet(pkt, (int)FFMIN(size, reader->ahead.size));
    if (ret < 0)
        return ret;
    pkt->pos = ff_gfc_reader_tell(reader);
    memcpy(pkt->data, reader->ahead.data, pkt->size);
    consume(&reader->ahead, pkt->size);
    return 0;
}

int ff_gfc_reader_resync(GFCReader *reader)
{
    GFCBuffer *ahead = &reader->ahead;

    for (;;) {
        const int ret = look_ahead(reader, READ_STEP);

        if (ret < 0)
            return ret;
        for (size_t i = 1; i < ahead->size; i++) {
            if (gfc_has_signature(ahead->data + i, ahead->size - i)) {
                consume(ahead, i);
                return 0;
            }
        }
        if (ahead->size < READ_STEP) {
            ahead->size = 0;
            return 0;
        }
        /* A signature may straddle the end of these bytes. */
        consume(ahead, ahead->size - GFC_SIGNATURE_SIZE);
    }
}
