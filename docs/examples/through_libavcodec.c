/* Sends a light field of 2x2 views through libavcodec's encoder and decoder, and checks that it comes back.
 *
 *     export PKG_CONFIG_PATH=build/ffmpeg/lib/pkgconfig
 *     cc through_libavcodec.c -o through_libavcodec $(pkg-config --cflags --libs libavcodec)
 */
#include <libavcodec/avcodec.h>
#include <libavutil/opt.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 64, HEIGHT = 48, SIDE = 2 };

static void check(int status) {
  if (status >= 0) return;
  fprintf(stderr, "%s\n", av_err2str(status));
  exit(1);
}

/* Whether a receive function gave something. */
static int received(int status) {
  if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return 0;
  check(status);
  return 1;
}

static uint8_t sample(int64_t view, int x, int y) { return (x + view % SIDE) * (y + view / SIDE) / 16; }

static void draw_view(AVFrame* frame, int view) {
  frame->format = AV_PIX_FMT_GRAY8;
  frame->width = WIDTH;
  frame->height = HEIGHT;
  frame->pts = view;
  check(av_frame_get_buffer(frame, 0));
  for (int y = 0; y < HEIGHT; ++y) {
    for (int x = 0; x < WIDTH; ++x) frame->data[0][y * frame->linesize[0] + x] = sample(view, x, y);
  }
}

static int is_as_drawn(const AVFrame* frame) {
  int errors = 0;
  for (int y = 0; y < HEIGHT; ++y) {
    for (int x = 0; x < WIDTH; ++x) errors += frame->data[0][y * frame->linesize[0] + x] != sample(frame->pts, x, y);
  }
  return errors == 0;
}

int main(void) {
  const AVCodec* codec = avcodec_find_encoder_by_name("gfc");
  AVCodecContext* encoder = avcodec_alloc_context3(codec);
  AVCodecContext* decoder = avcodec_alloc_context3(avcodec_find_decoder_by_name("gfc"));
  AVFrame* frame = av_frame_alloc();
  AVPacket* packet = av_packet_alloc();
  int exact_views = 0;

  check(codec ? 0 : AVERROR_ENCODER_NOT_FOUND);
  check(encoder && decoder && frame && packet ? 0 : AVERROR(ENOMEM));
  encoder->pix_fmt = AV_PIX_FMT_GRAY8;
  encoder->width = WIDTH;
  encoder->height = HEIGHT;
  encoder->time_base = (AVRational){1, 25};
  check(av_opt_set_int(encoder->priv_data, "grid_rows", SIDE, 0));
  check(av_opt_set_int(encoder->priv_data, "grid_cols", SIDE, 0));
  check(av_opt_set_int(encoder->priv_data, "lossless", 1, 0));
  check(avcodec_open2(encoder, NULL, NULL));
  check(avcodec_open2(decoder, NULL, NULL));

  /* Packets come once the grid is full. The last round sends no frame: it drains, which reports a part of a grid. */
  for (int view = 0; view <= SIDE * SIDE; ++view) {
    av_frame_unref(frame);
    draw_view(frame, view);
    check(avcodec_send_frame(encoder, view < SIDE * SIDE ? frame : NULL));
    while (received(avcodec_receive_packet(encoder, packet))) {
      check(avcodec_send_packet(decoder, packet));
      while (received(avcodec_receive_frame(decoder, frame))) exact_views += is_as_drawn(frame);
    }
  }
  printf("%d exact views\n", exact_views);

  av_packet_free(&packet);
  av_frame_free(&frame);
  avcodec_free_context(&decoder);
  avcodec_free_context(&encoder);
  return exact_views != SIDE * SIDE;
}
