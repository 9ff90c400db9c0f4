#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/series.h"

namespace plimsoll {

// How a history file was understood, for a person to check.
struct FileReading {
  struct Column {
    std::string header;
    std::shared_ptr<const Series> series;  // in the engine's units, and on its dates
    double unit = 1;                       // 0.01 for a series in percent
  };

  std::string table;  // of the market file, as in "fx.USD"
  std::string file;
  std::string kind;
  std::string encoding;
  size_t header_row = 0;
  size_t rows_passed_over = 0;  // titles, remarks and footers
  std::string date_column;
  std::string date_form;  // the cell that shows it best, and the date that it was read as
  bool newest_first = false;
  std::vector<Column> columns;
};

}  // namespace plimsoll
