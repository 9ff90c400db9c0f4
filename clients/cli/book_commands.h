#pragma once

#include <filesystem>
#include <string>

#include "plimsoll/engine/input/book_files.h"

namespace plimsoll {

struct BookArguments {
  std::filesystem::path market;
  std::string server;
  BookFiles files;
  bool json = false;
};

absl::Status RunLimit(const BookArguments& arguments);
absl::Status RunSubmit(const BookArguments& arguments);

}  // namespace plimsoll
