#pragma once

#include <functional>

#include "plimsoll/server/wire/commands.h"

// Converts baskets and explanations, which need more than a list of fields.
namespace plimsoll::wire {

void Write(const Basket& basket, v1::WhatIfRequest* out);
absl::Status Read(const v1::WhatIfRequest& message, Basket& out);

void Write(const ExplainQuery& query, v1::ExplainLimitRequest* out);
absl::Status Read(const v1::ExplainLimitRequest& message, ExplainQuery& out);

// Splits an explanation into pages, and stops sending once `send` returns false.
void SendExplanation(const Explanation& explanation,
                     const std::function<bool(const v1::ExplainLimitResponse&)>& send);
// Merges the next page into `out`.
absl::Status Append(const v1::ExplainLimitResponse& page, Explanation& out);

}  // namespace plimsoll::wire
