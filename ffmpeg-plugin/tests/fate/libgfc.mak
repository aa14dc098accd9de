# The encoder's bytes may change with libgfc, so these tests code without loss and compare the decoded frames.
GFC_SOURCE = -f rawvideo -s 352x288 -pix_fmt yuv420p -i $(TARGET_PATH)/tests/data/vsynth1.yuv -vf crop=48:32 -frames:v 12

tests/data/libgfc.%: TAG = GEN
tests/data/libgfc.%: ffmpeg$(PROGSSUF)$(EXESUF) tests/data/vsynth1.yuv | tests/data
	$(M)$(TARGET_EXEC) $(TARGET_PATH)/$< -nostdin -v error $(GFC_SOURCE) \
        -c:v libgfc -lossless 1 -grid_rows 2 -grid_cols 2 -g 2 -y $(TARGET_PATH)/$@

FATE_LIBGFC-$(call ALLYES, GFC_MUXER GFC_DEMUXER) += fate-libgfc-gfc fate-libgfc-key fate-libgfc-view
FATE_LIBGFC-$(call ALLYES, MATROSKA_MUXER MATROSKA_DEMUXER) += fate-libgfc-mkv
FATE_LIBGFC-$(call ALLYES, MP4_MUXER MOV_DEMUXER) += fate-libgfc-mp4

fate-libgfc-gfc fate-libgfc-key fate-libgfc-view: tests/data/libgfc.gfc
fate-libgfc-gfc: CMD = framecrc -i $(TARGET_PATH)/tests/data/libgfc.gfc
fate-libgfc-key: CMD = framecrc -skip_frame nokey -i $(TARGET_PATH)/tests/data/libgfc.gfc
fate-libgfc-view: CMD = framecrc -view 3 -i $(TARGET_PATH)/tests/data/libgfc.gfc

fate-libgfc-mkv: tests/data/libgfc.mkv
fate-libgfc-mkv: CMD = framecrc -i $(TARGET_PATH)/tests/data/libgfc.mkv
fate-libgfc-mp4: tests/data/libgfc.mp4
fate-libgfc-mp4: CMD = framecrc -i $(TARGET_PATH)/tests/data/libgfc.mp4
fate-libgfc-mkv fate-libgfc-mp4: REF = $(SRC_PATH)/tests/ref/fate/libgfc-gfc

FATE_FFMPEG-$(call ALLYES, LIBGFC_ENCODER GFC_DECODER RAWVIDEO_DEMUXER RAWVIDEO_DECODER RAWVIDEO_ENCODER \
                           CROP_FILTER FRAMECRC_MUXER FILE_PROTOCOL PIPE_PROTOCOL) += $(FATE_LIBGFC-yes)
fate-libgfc: $(FATE_LIBGFC-yes)
