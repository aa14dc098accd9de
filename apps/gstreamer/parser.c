/* gfcparse: the bytes of a file to timed packets. */
#include <gfc/packets.h>

#include "caps.h"
#include "elements.h"

#define UNTIMED_FPS 25

struct _GstGfcParse {
  GstBaseParse parent;
  gfc_decoder* heads;
  gfc_splitter* splitter;
  GstClockTime last_pts; /* Of the last packet, or none after a seek. */
  GstClockTime end;      /* When that one ends. */
  gboolean is_lost;      /* Damage has been reported, and no head has been whole since. */
};

G_DEFINE_TYPE(GstGfcParse, gst_gfc_parse, GST_TYPE_BASE_PARSE)

static gboolean start(GstBaseParse* base) {
  GstGfcParse* self = GST_GFC_PARSE(base);
  self->heads = gfc_decoder_create();
  self->splitter = gfc_splitter_create();
  self->last_pts = GST_CLOCK_TIME_NONE;
  self->is_lost = FALSE;
  gst_base_parse_set_min_frame_size(base, GST_GFC_SIGNATURE_SIZE);
  return self->splitter != NULL && gfc_decoder_set(self->heads, GFC_DECODER_ANY_SAMPLES, 1) == GFC_OK;
}

static gboolean stop(GstBaseParse* base) {
  GstGfcParse* self = GST_GFC_PARSE(base);
  g_clear_pointer(&self->heads, gfc_decoder_destroy);
  g_clear_pointer(&self->splitter, gfc_splitter_destroy);
  return TRUE;
}

/* When a view of the current frame starts by the frame's own times, or for the index after the last, when it ends. */
static GstClockTimeDiff time_of(const gfc_description* description, guint index) {
  const guint views = gfc_description_view_count(description);
  uint32_t numerator = 1;
  uint32_t denominator = 1;
  int64_t last_duration = 0;
  const int64_t* timestamps = gfc_description_timing(description, &numerator, &denominator, &last_duration);
  if (timestamps == NULL) return index * GST_SECOND / UNTIMED_FPS;
  /* The views of a rig have one time, and share their frame's duration. */
  const double ticks = timestamps[0] == timestamps[views - 1] ? timestamps[0] + (double)last_duration * index / views
                       : index < views                        ? (double)timestamps[index]
                                                              : timestamps[views - 1] + (double)last_duration;
  return (GstClockTimeDiff)CLAMP(ticks * numerator * (1e9 / denominator) + 0.5, -0x1p60, 0x1p60);
}

static gboolean set_caps(GstGfcParse* self, const gfc_description* description) {
  g_autoptr(GstCaps) old = gst_pad_get_current_caps(self->parent.srcpad);
  g_autoptr(GstCaps) caps = gst_gfc_choose_caps(self->parent.srcpad, description);
  const GstClockTimeDiff duration = time_of(description, 1) - time_of(description, 0);
  gint numerator = 0;
  gint denominator = 1;
  if (old != NULL) {
    gst_structure_get_fraction(gst_caps_get_structure(old, 0), "framerate", &numerator, &denominator);
  } else if (duration > 0) {
    gst_video_guess_framerate(duration, &numerator, &denominator);
  }
  gst_caps_set_simple(caps, "framerate", GST_TYPE_FRACTION, numerator, denominator, NULL);
  return (old != NULL && gst_caps_is_equal(old, caps)) || gst_pad_set_caps(self->parent.srcpad, caps);
}

/* A frame follows the one before it if it has no times, or goes back in time as in files that were joined. */
static GstClockTimeDiff shift_for(const GstGfcParse* self, const gfc_description* description) {
  const GstClockTimeDiff first = time_of(description, 0);
  const gboolean follows = gfc_description_timing(description, NULL, NULL, NULL) == NULL || first < 0 ||
                           (GST_CLOCK_TIME_IS_VALID(self->last_pts) && first <= (GstClockTimeDiff)self->last_pts);
  return follows ? (GstClockTimeDiff)self->end - first : 0;
}

/* Sends the packets that the splitter has of the current frame. They take up to `*left` bytes of the input. */
static GstFlowReturn send_frame(GstGfcParse* self, guint64 offset, gsize* left) {
  const gfc_description* description = gfc_decoder_description(self->heads);
  const GstClockTimeDiff shift = shift_for(self, description);
  GstFlowReturn flow = GST_FLOW_OK;
  const void* data = NULL;
  size_t size = 0;
  int is_key = 0;
  for (guint i = 0; i < gfc_description_view_count(description) && flow == GST_FLOW_OK &&
                    gfc_splitter_next(self->splitter, &data, &size, &is_key) == GFC_OK;
       ++i) {
    GstBuffer* packet = gst_buffer_new_memdup(data, size);
    self->last_pts = MAX(time_of(description, i) + shift, 0);
    self->end = MAX(time_of(description, i + 1) + shift, (GstClockTimeDiff)self->last_pts);
    GST_BUFFER_PTS(packet) = GST_BUFFER_DTS(packet) = self->last_pts;
    GST_BUFFER_DURATION(packet) = self->end - self->last_pts;
    if (!is_key) GST_BUFFER_FLAG_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT);

    GstBaseParseFrame frame;
    gst_base_parse_frame_init(&frame);
    frame.buffer = gst_buffer_ref(packet);
    frame.out_buffer = packet;
    frame.offset = offset;
    size = MIN(size, *left);
    *left -= size;
    flow = gst_base_parse_finish_frame(&self->parent, &frame, (gint)size);
  }
  return flow;
}

/* Returns with `*left` the bytes that are in no packet, as where the file ends early. */
static GstFlowReturn send_unit(GstGfcParse* self, guint64 offset, const guint8* data, gsize* left) {
  gfc_splitter_reset(self->splitter);
  if (gfc_splitter_add(self->splitter, data, *left) != GFC_OK) return GST_FLOW_ERROR;
  if (!set_caps(self, gfc_decoder_description(self->heads))) return GST_FLOW_NOT_NEGOTIATED;
  GstFlowReturn flow = send_frame(self, offset, left);
  for (int64_t frame = 1; frame < gfc_decoder_coding(self->heads, GFC_CODING_FRAMES) && flow == GST_FLOW_OK; ++frame)
    flow = gfc_decoder_next_unit(self->heads) == GFC_OK ? send_frame(self, offset, left) : GST_FLOW_ERROR;
  return flow;
}

static GstFlowReturn parse(GstGfcParse* self, guint64 offset, const GstMapInfo* input, gint* skip) {
  const gboolean is_ending = GST_BASE_PARSE_DRAINING(&self->parent);
  gfc_result result = gfc_decoder_open_memory(self->heads, input->data, input->size);
  if (result == GFC_OK) result = gfc_decoder_next_unit(self->heads);
  const int64_t size = gfc_decoder_coding(self->heads, GFC_CODING_STORED_BYTES);
  if (result == GFC_ERROR_LIMIT || result == GFC_ERROR_MEMORY || size > G_MAXINT) {
    GST_ELEMENT_ERROR(self, STREAM, DEMUX, ("The unit is too large"), ("%s", gfc_decoder_error(self->heads)));
    return GST_FLOW_ERROR;
  }

  const gboolean needs_more = result == GFC_ERROR_TRUNCATED || size > (int64_t)input->size;
  gst_base_parse_set_min_frame_size(&self->parent,
                                    needs_more ? (guint)MAX(size, (int64_t)input->size + 1) : GST_GFC_SIGNATURE_SIZE);
  if (needs_more && !is_ending) return GST_FLOW_OK;
  if (needs_more) GST_ELEMENT_WARNING(self, STREAM, DEMUX, ("The file ends inside a unit"), (NULL));
  if (result == GFC_OK) {
    const gsize held = MIN((gsize)size, input->size);
    gsize left = held;
    const GstFlowReturn flow = send_unit(self, offset, input->data, &left);
    self->is_lost = left > 0;
    /* The base class lets one call send or skip, but not both. */
    if (left == held) *skip = (gint)left;
    return flow;
  }

  /* A seek may well end inside a unit. */
  if (!self->is_lost && !needs_more && (offset == 0 || GST_CLOCK_TIME_IS_VALID(self->last_pts)))
    GST_ELEMENT_WARNING(self, STREAM, DEMUX, ("%s", gfc_decoder_error(self->heads)), (NULL));
  self->is_lost = TRUE;
  gsize next = 1;
  while (next + GST_GFC_SIGNATURE_SIZE <= input->size && !gfc_has_signature(input->data + next, input->size - next))
    ++next;
  *skip = (gint)next;
  return GST_FLOW_OK;
}

static GstFlowReturn handle_frame(GstBaseParse* base, GstBaseParseFrame* frame, gint* skip) {
  GstGfcParse* self = GST_GFC_PARSE(base);
  g_autoptr(GstBuffer) buffer = gst_buffer_ref(frame->buffer);
  if (!GST_CLOCK_TIME_IS_VALID(self->last_pts))
    self->end = GST_BUFFER_DTS_IS_VALID(buffer) ? GST_BUFFER_DTS(buffer) : 0;
  GstMapInfo input;
  if (!gst_buffer_map(buffer, &input, GST_MAP_READ)) return GST_FLOW_ERROR;
  const GstFlowReturn flow = parse(self, frame->offset, &input, skip);
  gst_buffer_unmap(buffer, &input);
  return flow;
}

static void gst_gfc_parse_class_init(GstGfcParseClass* klass) {
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "GFC parser", "Codec/Parser/Video",
                                        "Cuts a GFC file into a packet for each view", "The GFC project");
  gst_gfc_add_pad(element, GST_PAD_SINK, gst_caps_from_string(GST_GFC_FILE_CAPS));
  gst_gfc_add_pad(element, GST_PAD_SRC, gst_caps_from_string(GST_GFC_PACKET_CAPS ";" GST_GFC_FOURCC_CAPS));

  GstBaseParseClass* parser = GST_BASE_PARSE_CLASS(klass);
  parser->start = start;
  parser->stop = stop;
  parser->handle_frame = handle_frame;
}

static GstPadProbeReturn restart_times(G_GNUC_UNUSED GstPad* pad, GstPadProbeInfo* info, gpointer user) {
  if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) == GST_EVENT_FLUSH_STOP) {
    GstGfcParse* self = user;
    self->last_pts = GST_CLOCK_TIME_NONE;
    gst_base_parse_set_min_frame_size(&self->parent, GST_GFC_SIGNATURE_SIZE);
  }
  return GST_PAD_PROBE_OK;
}

static void gst_gfc_parse_init(GstGfcParse* self) {
  gst_pad_add_probe(self->parent.srcpad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH,
                    restart_times, self, NULL);
  GST_PAD_SET_ACCEPT_TEMPLATE(self->parent.sinkpad);
}
