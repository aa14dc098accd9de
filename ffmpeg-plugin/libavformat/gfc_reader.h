/*
 * Finding GFC units in a byte stream
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVFORMAT_GFC_READER_H
#define AVFORMAT_GFC_READER_H

#include <stdint.h>

#include <gfc/gfc.h>

#include "libavcodec/libgfc_unit.h"

#include "avio.h"

/** Keeps the bytes that libgfc has looked at until they become packets, so that the input may be a pipe. */
typedef struct GFCReader {
    AVIOContext *pb;
    gfc_decoder *decoder;
    GFCBuffer ahead; ///< read from pb, and not yet consumed
    int read_error;
} GFCReader;

int ff_gfc_reader_init(GFCReader *reader, AVIOContext *pb);
void ff_gfc_reader_free(GFCReader *reader);

int64_t ff_gfc_reader_tell(const GFCReader *reader);
int ff_gfc_reader_seek(GFCReader *reader, int64_t pos);

/**
 * Make the unit that starts here the decoder's current unit, and consume nothing.
 * @param result set to what libgfc makes of the head, if the return value is 0
 * @return 0, AVERROR_EOF if no byte is left, or the error of the input
 */
int ff_gfc_reader_peek_head(GFCReader *reader, gfc_result *result);

/** Consume size bytes as a packet. It is shorter at the end of the input, and AVERROR_EOF if it would be empty. */
int ff_gfc_reader_get_packet(GFCReader *reader, AVPacket *pkt, uint64_t size);

/** Consume at least one byte, and then all up to the next signature or the end of the input. */
int ff_gfc_reader_resync(GFCReader *reader);

#endif /* AVFORMAT_GFC_READER_H */
