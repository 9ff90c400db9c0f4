#pragma once

#include <functional>

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"
#include "plimsoll/server/common/limit_update.h"
#include "plimsoll/server/wire/answers.h"
#include "plimsoll/v1/risk.pb.h"

namespace plimsoll::wire {

void Write(const ExplainQuery& query, v1::ExplainLimitRequest* out);
void Write(const Basket& basket, v1::WhatIfRequest* out);
void Write(const WhatIfResult& result, v1::WhatIfResponse* out);
void Write(const SizeQuery& query, v1::FindLargestSizeRequest* out);
void Write(const LargestSize& found, v1::FindLargestSizeResponse* out);
void Write(const StressQuery& query, v1::RunStressRequest* out);
void Write(const StressedCode& code, v1::StressedCode* out);
void Write(const WatchQuery& query, v1::WatchLimitsRequest* out);
void Write(const LimitUpdate& update, v1::LimitUpdate* out);

absl::Status Read(const v1::ExplainLimitRequest& message, ExplainQuery& out);
absl::Status Read(const v1::WhatIfRequest& message, Basket& out);
absl::Status Read(const v1::WhatIfResponse& message, WhatIfResult& out);
absl::Status Read(const v1::FindLargestSizeRequest& message, SizeQuery& out);
absl::Status Read(const v1::FindLargestSizeResponse& message, LargestSize& out);
absl::Status Read(const v1::RunStressRequest& message, StressQuery& out);
absl::Status Read(const v1::StressedCode& message, StressedCode& out);
absl::Status Read(const v1::WatchLimitsRequest& message, WatchQuery& out);
absl::Status Read(const v1::LimitUpdate& message, LimitUpdate& out);

// In pages, until `send` returns false.
void SendExplanation(const Explanation& explanation,
                     const std::function<bool(const v1::ExplainLimitResponse&)>& send);
absl::Status Append(const v1::ExplainLimitResponse& page, Explanation& out);

}  // namespace plimsoll::wire
