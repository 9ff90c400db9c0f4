#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/money.h"

namespace plimsoll {

// Lays out aligned columns for a terminal. Control characters in cells are shown escaped.
class TextTable {
 public:
  // The first `text_columns` are aligned left, and the rest right.
  TextTable(std::vector<std::string> header, size_t text_columns);

  void AddRow(std::vector<std::string> cells);
  std::string ToString() const;

 private:
  size_t text_columns_;
  std::vector<std::vector<std::string>> rows_;
};

// Writes two decimal places, with grouped digits. An amount just below zero keeps its sign.
std::string FormatAmount(Decimal amount);
// Writes the amount as FormatAmount does, or a dash if there is none.
std::string FormatMoney(const std::optional<Money>& amount);

}  // namespace plimsoll
