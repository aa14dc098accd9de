/* The rules of libavcodec's API that the ffmpeg program cannot exercise. build_test.cpp builds and runs this. */
#include <libavcodec/avcodec.h>
#include <libavutil/opt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition)                                \
  do {                                                   \
    if (!(condition)) {                                  \
      printf("line %d: not %s\n", __LINE__, #condition); \
      exit(1);                                           \
    }                                                    \
  } while (0)

enum { VIEWS = 2 };

static AVCodecContext* encoder;
static AVCodecContext* decoder;

static uint8_t sample(int64_t pts, int x, int y) { return pts * 7 + x * 3 + y * 11; }

/* Rows run upwards in memory, and the caller lets go of the frame at once. */
static int send_view(int64_t pts, int width) {
  AVFrame* frame = av_frame_alloc();
  frame->format = AV_PIX_FMT_GRAY8;
  frame->width = width;
  frame->height = 8;
  frame->pts = pts;
  EXPECT(av_frame_get_buffer(frame, 0) == 0);
  frame->data[0] += 7 * frame->linesize[0];
  frame->linesize[0] *= -1;
  for (int i = 0; i < 8 * width; ++i)
    frame->data[0][i / width * frame->linesize[0] + i % width] = sample(pts, i % width, i / width);
  const int status = avcodec_send_frame(encoder, frame);
  av_frame_free(&frame);
  return status;
}

static void encode_unit(int64_t pts, int width, AVPacket** packets) {
  static const uint8_t zeros[AV_INPUT_BUFFER_PADDING_SIZE];
  for (int i = 0; i < VIEWS; ++i) EXPECT(send_view(pts + i, width) == 0);
  for (int i = 0; i < VIEWS; ++i) {
    AVPacket* packet = packets[i];
    EXPECT(avcodec_receive_packet(encoder, packet) == 0);
    EXPECT(packet->pts == pts + i && packet->dts == packet->pts);
    EXPECT(packet->buf != NULL && memcmp(packet->data + packet->size, zeros, sizeof zeros) == 0);
  }
}

/* The packet has no owner, and its bytes are spoilt as soon as the call returns. */
static int send_borrowed(const AVPacket* original) {
  AVPacket* packet = av_packet_alloc();
  uint8_t* bytes = av_mallocz(original->size + AV_INPUT_BUFFER_PADDING_SIZE);
  EXPECT(av_packet_copy_props(packet, original) == 0);
  packet->data = memcpy(bytes, original->data, original->size);
  packet->size = original->size;
  const int status = avcodec_send_packet(decoder, packet);
  memset(bytes, 0xFF, original->size);
  av_free(bytes);
  av_packet_free(&packet);
  return status;
}

static int receive_status(void) {
  AVFrame* frame = av_frame_alloc();
  const int status = avcodec_receive_frame(decoder, frame);
  av_frame_free(&frame);
  return status;
}

static void expect_view(int64_t pts, int width) {
  AVFrame* frame = av_frame_alloc();
  EXPECT(avcodec_receive_frame(decoder, frame) == 0);
  EXPECT(frame->pts == pts && frame->width == width);
  for (int i = 0; i < 8 * width; ++i)
    EXPECT(frame->data[0][i / width * frame->linesize[0] + i % width] == sample(pts, i % width, i / width));
  av_frame_free(&frame);
}

static void send_unit(AVPacket** packets) {
  for (int i = 0; i < VIEWS; ++i) EXPECT(send_borrowed(packets[i]) == 0);
}

static void check_change_of_size(AVPacket** packets) {
  /* Without this, FFmpeg from 7.1.6 on keeps frames of another size from the encoder. */
  EXPECT(encoder->codec->capabilities & AV_CODEC_CAP_PARAM_CHANGE);
  for (int width = 9; width < 40; width *= 2) {
    encode_unit(width, width, packets);
    send_unit(packets);
    expect_view(width, width);
    expect_view(width + 1, width);
  }
  EXPECT(send_view(50, 9) == 0);
  EXPECT(send_view(51, 10) == AVERROR(EINVAL));
}

static void check_change_of_format(void) {
  AVFrame* frame = av_frame_alloc();
  frame->format = AV_PIX_FMT_RGB24;
  frame->width = encoder->width;
  frame->height = encoder->height;
  EXPECT(av_frame_get_buffer(frame, 0) == 0);
  EXPECT(avcodec_send_frame(encoder, frame) == AVERROR(EINVAL));
  av_frame_free(&frame);
}

static void check_flushing(AVPacket** packets) {
  EXPECT(send_view(60, 9) == 0);
  avcodec_flush_buffers(encoder);
  encode_unit(70, 9, packets);

  EXPECT(send_borrowed(packets[0]) == 0);
  avcodec_flush_buffers(decoder);
  send_unit(packets);
  expect_view(70, 9);
  avcodec_flush_buffers(decoder);
  EXPECT(receive_status() == AVERROR(EAGAIN));
}

static void check_draining(AVPacket** packets) {
  send_unit(packets);
  EXPECT(avcodec_send_packet(decoder, NULL) == 0);
  expect_view(70, 9);
  expect_view(71, 9);
  EXPECT(receive_status() == AVERROR_EOF && receive_status() == AVERROR_EOF);

  /* A key packet decodes by itself; and a flush makes the decoder new. */
  avcodec_flush_buffers(decoder);
  EXPECT(send_borrowed(packets[0]) == 0);
  EXPECT(avcodec_send_packet(decoder, NULL) == 0);
  expect_view(70, 9);
  EXPECT(receive_status() == AVERROR_EOF);
  avcodec_flush_buffers(decoder);
  send_unit(packets);
  expect_view(70, 9);

  EXPECT(avcodec_send_frame(encoder, NULL) == 0);
  EXPECT(avcodec_receive_packet(encoder, packets[0]) == AVERROR_EOF);
}

static int buffers_given;

static int get_buffer(AVCodecContext* context, AVFrame* frame, int flags) {
  EXPECT(frame->pts == 80 || frame->pts == 81);
#ifdef AV_CODEC_FLAG_COPY_OPAQUE
  EXPECT(frame->opaque_ref != NULL && frame->opaque_ref->data[0] == frame->pts && frame->duration == 3);
#endif
  ++buffers_given;
  return avcodec_default_get_buffer2(context, frame, flags);
}

static void check_properties_at_allocation(AVPacket** packets) {
  encode_unit(80, 9, packets);
#ifdef AV_CODEC_FLAG_COPY_OPAQUE
  decoder->flags |= AV_CODEC_FLAG_COPY_OPAQUE;
  for (int i = 0; i < VIEWS; ++i) {
    packets[i]->duration = 3;
    packets[i]->opaque_ref = av_buffer_alloc(1);
    packets[i]->opaque_ref->data[0] = 80 + i;
  }
#endif
  decoder->get_buffer2 = get_buffer;
  send_unit(packets);
  expect_view(80, 9);
  expect_view(81, 9);
  EXPECT(buffers_given == VIEWS);
  decoder->get_buffer2 = avcodec_default_get_buffer2;
}

int main(void) {
  AVPacket* packets[VIEWS] = {av_packet_alloc(), av_packet_alloc()};
  av_log_set_level(AV_LOG_QUIET);
  encoder = avcodec_alloc_context3(avcodec_find_encoder_by_name("gfc"));
  decoder = avcodec_alloc_context3(avcodec_find_decoder_by_name("libgfc"));
  encoder->pix_fmt = AV_PIX_FMT_GRAY8;
  encoder->width = 9;
  encoder->height = 8;
  encoder->time_base = (AVRational){1, 25};
  EXPECT(av_opt_set_int(encoder->priv_data, "grid_cols", VIEWS, 0) == 0);
  EXPECT(av_opt_set_int(encoder->priv_data, "lossless", 1, 0) == 0);
  EXPECT(avcodec_open2(encoder, NULL, NULL) == 0 && avcodec_open2(decoder, NULL, NULL) == 0);

  check_change_of_size(packets);
  check_change_of_format();
  check_properties_at_allocation(packets);
  check_flushing(packets);
  check_draining(packets);

  for (int i = 0; i < VIEWS; ++i) av_packet_free(&packets[i]);
  avcodec_free_context(&decoder);
  avcodec_free_context(&encoder);
  puts("all checks hold");
  return 0;
}
