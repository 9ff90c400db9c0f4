#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <memory>
#include <string_view>

// The input folder is the only part of the engine that reads a user's files. This header reads a
// market, and book_files.h reads a book. Beneath them, tables/ knows the file formats, and market/
// and book/ know what the contents mean.
//
// A market file is TOML, as docs/configuration.md describes. The paths in it are relative to its
// own folder. An error lists every fault that was found, one on each line, with its file, line and
// key.
namespace plimsoll {

class Market;
struct MarketDefinition;

// Reads a market file and the files that it names, and builds the market's scenarios and vectors.
// Pass the result to a new Book. The market is immutable, so books and threads may share it.
absl::StatusOr<std::shared_ptr<const Market>> LoadMarket(const std::filesystem::path& path);

// Reads a market's files but builds nothing. Pass the result to Book::UpdateMarket or
// Book::RunClearing, which build it. Faults that only building finds, such as a history that is too
// short, are reported then.
absl::StatusOr<std::shared_ptr<const MarketDefinition>> LoadDefinition(
    const std::filesystem::path& path);

// Does as LoadDefinition, but returns a value that the caller may change. It is internal.
absl::StatusOr<MarketDefinition> ReadMarket(const std::filesystem::path& path);

// Does as ReadMarket, with `text` in place of the contents of the file at `path`. The files that
// the text names are still read from the disk. It is internal.
absl::StatusOr<MarketDefinition> ParseMarket(std::string_view text,
                                             const std::filesystem::path& path);

}  // namespace plimsoll
