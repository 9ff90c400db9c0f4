#pragma once

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/server/wire/values.h"
#include "plimsoll/v1/gateway.pb.h"
#include "plimsoll/v1/member.pb.h"
#include "plimsoll/v1/operator.pb.h"

namespace plimsoll::wire {

void Write(const Decision& decision, v1::Decision* out);
void Write(const CancelResult& result, v1::CancelOrderResponse* out);
void Write(const TradeNote& note, v1::TradeNote* out);
void Write(const TradeResult& result, v1::TradeResult* out);
void Write(const TradeEndResult& result, v1::TradeEndResult* out);
void Write(const CollateralResult& result, v1::MoveCollateralResponse* out);
void Write(const RestrictionResult& result, v1::RestrictCodeResponse* out);
void Write(const AccountLimit& limit, v1::AccountLimit* out);
void Write(const Positions::Balance& balance, v1::Balance* out);
void Write(const Positions::HeldTrade& trade, v1::HeldTrade* out);
void Write(const Positions::OpenOrder& order, v1::OpenOrder* out);
void Write(const Positions::Listed& position, v1::ListedPosition* out);
void Write(const BookStatus& status, v1::GetStatusResponse* out);

absl::Status Read(const v1::Decision& message, Decision& out);
absl::Status Read(const v1::CancelOrderResponse& message, CancelResult& out);
absl::Status Read(const v1::TradeNote& message, TradeNote& out);
absl::Status Read(const v1::TradeResult& message, TradeResult& out);
absl::Status Read(const v1::TradeEndResult& message, TradeEndResult& out);
absl::Status Read(const v1::MoveCollateralResponse& message, CollateralResult& out);
absl::Status Read(const v1::RestrictCodeResponse& message, RestrictionResult& out);
absl::Status Read(const v1::AccountLimit& message, AccountLimit& out);
absl::Status Read(const v1::Balance& message, Positions::Balance& out);
absl::Status Read(const v1::HeldTrade& message, Positions::HeldTrade& out);
absl::Status Read(const v1::OpenOrder& message, Positions::OpenOrder& out);
absl::Status Read(const v1::ListedPosition& message, Positions::Listed& out);
absl::Status Read(const v1::GetStatusResponse& message, BookStatus& out);

void Write(const Reconciliation::Asset& asset, v1::AssetBalances* out);
void Write(const Reconciliation::Unmatched& unmatched, v1::UnmatchedTrades* out);
absl::Status Read(const v1::AssetBalances& message, Reconciliation::Asset& out);
absl::Status Read(const v1::UnmatchedTrades& message, Reconciliation::Unmatched& out);

}  // namespace plimsoll::wire
