// How a program uses libgfc_files: one handle for the process, whose notes go to standard error.
#pragma once

#include "common/description.h"
#include "gfc/files.hpp"

namespace gfcapps::cli {

// It holds the limits and the number of threads, which only the options change.
gfcpp::Files& files();

// Makes SIGINT, SIGTERM and SIGHUP remove every unfinished output before they end the process.
// Must be called before any other thread starts.
void clean_up_on_interrupt();
// Does not return if such a signal has come, so that the failures which it causes are not reported.
void yield_to_interrupt();

Picture picture_of(const gfcpp::Image& image);
gfcpp::Image image_of(const Picture& picture);
Picture read_picture(const gfcpp::Input& input, double float_step = 0);
void write_picture(const Picture& picture, const std::string& path, gfc_file_type type = GFC_FILE_AUTO);

}  // namespace gfcapps::cli
