#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/input/book_files.h"

// The commands share these helpers, which read their input and print their warnings.
namespace plimsoll {

// Prints each warning on a line of standard error.
void Warn(std::span<const std::string> warnings);

// Returns the given id, or if that is empty a new one that no earlier run has used.
RequestId GivenOrNewId(const std::string& given, std::string_view command);

// If the change may have been made without an answer, this says under which id to send it again.
template <typename Result>
absl::StatusOr<Result> WithRetryHint(absl::StatusOr<Result> result, const RequestId& id) {
  const absl::Status& status = result.status();
  if (!absl::IsUnavailable(status) && !absl::IsDeadlineExceeded(status)) return result;
  return absl::Status(
      status.code(),
      fmt::format("{}\nit may have been made; to make it only once, send it again with --id {}",
                  MessageOf(status), Quote(id.text())));
}

// Reads a book's tables, and prints a warning for the titles and footers that it passes over.
absl::StatusOr<BookRows> ReadRows(const BookFiles& files);

// Returns the options of a book that holds at most that many accounts. Zero stands for as many as
// fit in a third of the usable memory.
BookOptions RoomFor(size_t max_accounts);

// Loads the market in this file, prints its warnings, and returns an empty book on it.
absl::StatusOr<std::unique_ptr<Book>> OpenBook(const std::filesystem::path& market_file,
                                               BookOptions options = RoomFor(0));

}  // namespace plimsoll
