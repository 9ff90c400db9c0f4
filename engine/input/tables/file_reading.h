#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/series.h"

namespace plimsoll {

// A FileReading says how a history file was understood, so that `plimsoll check` can show it to a
// person.
struct FileReading {
  struct Column {
    std::string header;
    // It is as the engine uses it: scaled, with dates shifted.
    std::shared_ptr<const Series> series;
    double unit = 1;  // It is 0.01 for a series that the file gives in percent.
  };

  std::string table;  // This table of the market file names the file, as "fx.USD" might.
  std::string file;
  std::string kind;  // This is the file's format, as in Grid::kind.
  std::string encoding;
  size_t header_row = 0;
  size_t rows_passed_over = 0;  // This counts the rows that were not read, such as titles.
  std::string date_column;
  std::string date_form;  // This shows how one date was read: "'19.11.21' is 2021-11-19".
  bool newest_first = false;
  std::vector<Column> columns;
};

}  // namespace plimsoll
