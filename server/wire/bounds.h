#pragma once

#include "plimsoll/server/wire/answers.h"

// Price limits, corridors, and what moves them.
namespace plimsoll::wire {

void Write(const BaseMargin& margin, v1::BaseMargin* out);
void Write(const Corridors& corridors, v1::Corridors* out);
void Write(const BestQuotes& quotes, v1::ReportQuotesRequest* out);
void Write(const Widening& widening, v1::WidenLimitRequest* out);
void Write(const WideningResult& result, v1::WidenLimitResponse* out);
void Write(const ShiftTarget& target, v1::ShiftTarget* out);
void Write(const BoundShift& shift, v1::ShiftBoundsRequest* out);
void Write(const ShiftEvent& event, v1::ShiftEvent* out);
void Write(const ShiftResult& result, v1::ShiftBoundsResponse* out);
void Write(const ShiftStatus& status, v1::GetShiftsResponse* out);

absl::Status Read(const v1::BaseMargin& message, BaseMargin& out);
absl::Status Read(const v1::Corridors& message, Corridors& out);
absl::Status Read(const v1::ReportQuotesRequest& message, BestQuotes& out);
absl::Status Read(const v1::WidenLimitRequest& message, Widening& out);
absl::Status Read(const v1::WidenLimitResponse& message, WideningResult& out);
absl::Status Read(const v1::ShiftTarget& message, ShiftTarget& out);
absl::Status Read(const v1::ShiftBoundsRequest& message, BoundShift& out);
absl::Status Read(const v1::ShiftEvent& message, ShiftEvent& out);
absl::Status Read(const v1::ShiftBoundsResponse& message, ShiftResult& out);
absl::Status Read(const v1::GetShiftsResponse& message, ShiftStatus& out);

}  // namespace plimsoll::wire
