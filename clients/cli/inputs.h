#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/input/book_files.h"

namespace plimsoll {

// Prints each to standard error.
void Warn(std::span<const std::string> warnings);

// For a command that was given no id: one that no earlier run has used.
RequestId GivenOrNewId(const std::string& given, std::string_view command);

// Warns of the titles and footers that it passes over.
absl::StatusOr<BookRows> ReadRows(const BookFiles& files);

// For that many accounts, or with zero for as many as fit in a third of the usable memory.
BookOptions RoomFor(size_t max_accounts);

// An empty book on the market in this file.
absl::StatusOr<std::unique_ptr<Book>> OpenBook(const std::filesystem::path& market_file,
                                               BookOptions options = RoomFor(0));

}  // namespace plimsoll
