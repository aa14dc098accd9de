/* The caps of coded streams. */
#pragma once

#include <gfc/gfc.h>
#include <gst/gst.h>

#define GST_GFC_SIGNATURE_SIZE 4

/* The bytes of a .gfc file, in buffers of any size. */
#define GST_GFC_FILE_CAPS "video/x-gfc, stream-format=(string)file"
/* A buffer for each view, as gfc/packets.h makes them. */
#define GST_GFC_PACKET_CAPS "video/x-gfc, stream-format=(string)packets"
/* The same for matroskamux. It has a fixed list of codecs, and only these caps let it write any FourCC. */
#define GST_GFC_FOURCC_CAPS "video/x-wmv, wmvversion=(int)3, format=(string)GFC1"
/* What matroskademux and qtdemux call a codec that they do not know. */
#define GST_GFC_DEMUXED_CAPS "video/x-unknown, codec-id=(string){V_GFC, V_MS/VFW/FOURCC}; video/x-gst-fourcc-GFC1"

/* The first of the source pad's template that its peer takes, with the size and the configuration record. */
GstCaps* gst_gfc_choose_caps(GstPad* source, const gfc_description* description);

void gst_gfc_add_pad(GstElementClass* element, GstPadDirection direction, GstCaps* caps);
