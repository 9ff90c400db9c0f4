#pragma once

#include <filesystem>
#include <string>

#include "plimsoll/clients/cli/server_link.h"
#include "plimsoll/engine/input/book_files.h"

namespace plimsoll {

struct BookArguments {
  std::filesystem::path market;
  ServerLink server;
  BookFiles files;
  bool json = false;
};

absl::Status RunLimit(const BookArguments& arguments);
absl::Status RunSubmit(const BookArguments& arguments);

}  // namespace plimsoll
