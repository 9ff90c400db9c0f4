#pragma once

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <string>

namespace plimsoll {

// Shows the days done on standard error, if that is a terminal. The destructor erases the bar.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() {
    if (shown_percent_ >= 0) static_cast<void>(std::fputs("\r\x1b[K", stderr));
  }

  void Show(size_t done, size_t total) {
    constexpr size_t kWidth = 40;
    const auto percent = static_cast<int>(100 * done / total);
    if (!terminal_ || percent == shown_percent_) return;
    shown_percent_ = percent;
    fmt::print(stderr, "\r[{:<{}}] {} of {} days", std::string(kWidth * done / total, '#'), kWidth,
               done, total);
  }

 private:
  bool terminal_ = isatty(STDERR_FILENO) != 0;
  int shown_percent_ = -1;
};

}  // namespace plimsoll
