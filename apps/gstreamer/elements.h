#pragma once

#include <gst/base/gstbaseparse.h>
#include <gst/video/video.h>

G_DECLARE_FINAL_TYPE(GstGfcEnc, gst_gfc_enc, GST, GFC_ENC, GstVideoEncoder)
G_DECLARE_FINAL_TYPE(GstGfcDec, gst_gfc_dec, GST, GFC_DEC, GstVideoDecoder)
G_DECLARE_FINAL_TYPE(GstGfcParse, gst_gfc_parse, GST, GFC_PARSE, GstBaseParse)
