#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace gfcapps::cli {

// Writes one escaped line to standard error.
void tell(std::string_view message);
// Prepares the line of tell_out_of_memory, while there is room for it.
void name_inputs(std::string_view names);
// Allocates nothing.
void tell_out_of_memory();
// Writes a result to standard output.
void print(std::string_view text);

// Shows how far long work has come, if standard error is a terminal.
class ProgressLine {
 public:
  explicit ProgressLine(std::string activity);
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(double fraction);

 private:
  std::string activity_;
  bool on_terminal_;
  std::chrono::steady_clock::time_point next_update_;
};

}  // namespace gfcapps::cli
