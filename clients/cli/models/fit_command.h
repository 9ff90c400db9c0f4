#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "plimsoll/engine/input/tables/table_format.h"
#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/model/model_form.h"

namespace plimsoll {

struct FitArguments {
  std::filesystem::path file;
  std::optional<std::string> column;
  std::vector<std::pair<std::string, std::string>> where;  // header and value
  std::vector<std::string> missing;
  TableFormat format;
  std::optional<double> scale;
  std::optional<Change> changes = Change::kRelative;  // empty if the values are changes already
  double max_jump = kDefaultMaxJump;
  std::optional<Date> from;
  std::optional<Date> to;
  size_t window = 0;  // zero for all

  // With `choose`, each that is not given is searched over.
  std::optional<VarianceModel> model;
  std::optional<Orders> arma;
  std::optional<Orders> order;
  std::optional<Distribution> distribution;
  std::optional<double> lambda;
  bool constant = false;
  bool choose = false;

  std::optional<std::string> toml;  // the factor to write a table for
  bool json = false;
};

absl::Status RunFit(const FitArguments& arguments);

}  // namespace plimsoll
