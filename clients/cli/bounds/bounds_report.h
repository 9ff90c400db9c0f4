#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"

// These functions format what `base-margins`, `corridors`, `widen` and `shift` print.
namespace plimsoll {

std::string BaseMarginsJson(const BaseMargins& margins);
std::string BaseMarginsText(const BaseMargins& margins);
std::string CorridorsJson(const std::vector<Corridors>& all);
std::string CorridorsText(const std::vector<Corridors>& all);
std::string WideningJson(const WideningResult& result);
std::string WideningText(const WideningResult& result);
std::string ShiftsJson(const std::optional<ShiftResult>& applied, const ShiftStatus& status);
std::string ShiftsText(const std::optional<ShiftResult>& applied, const ShiftStatus& status);

}  // namespace plimsoll
