#include "plimsoll/clients/cpp/client.h"

#include <algorithm>

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/server/wire/clearing.h"

namespace plimsoll {

// NOLINTNEXTLINE(performance-unnecessary-value-param): programs rely on this signature
absl::StatusOr<Client> Client::Connect(std::string_view addresses, ClientOptions options) {
  PLIMSOLL_ASSIGN(std::shared_ptr<Router> router, Router::Open(addresses, options));
  return Client(std::move(router));
}

absl::Status Client::Ping() const {
  return CallOldest(*router_, &Gateway::Ping, v1::PingRequest()).status();
}

absl::StatusOr<bool> Client::OpenAccount(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const auto response, CallHome(*router_, &Operator::OpenAccount,
                                                About<v1::OpenAccountRequest>(account)));
  return !response.repeated();
}

absl::StatusOr<bool> Client::DefineAccount(const AccountTerms& terms) const {
  PLIMSOLL_ASSIGN(const auto response,
                  CallHome(*router_, &Operator::DefineAccount,
                           Encode<v1::DefineAccountRequest>(terms), terms.parent));
  return !response.repeated();
}

absl::StatusOr<CollateralResult> Client::MoveCollateral(const CollateralMove& move) const {
  return SendHome<CollateralResult>(*router_, &Operator::MoveCollateral, move);
}

absl::StatusOr<RestrictionResult> Client::RestrictCode(const Restriction& restriction) const {
  return SendHome<RestrictionResult>(*router_, &Operator::RestrictCode, restriction);
}

absl::StatusOr<TradeResult> Client::BookTrade(const Trade& trade) const {
  return SendHome<TradeResult>(*router_, &Gateway::BookTrade, trade);
}

absl::StatusOr<TradeEndResult> Client::CancelTrade(const TradeCancellation& cancellation) const {
  return SendHome<TradeEndResult>(*router_, &Gateway::CancelTrade, cancellation);
}

absl::StatusOr<TradeEndResult> Client::TerminateTrade(const Termination& termination) const {
  return SendHome<TradeEndResult>(*router_, &Gateway::TerminateTrade, termination);
}

absl::StatusOr<Decision> Client::CheckOrder(const Order& order, Figures figures) const {
  return SendHome<Decision>(*router_, &Gateway::CheckOrder, order, figures);
}

absl::StatusOr<Decision> Client::GetOrderMargin(const Order& order) const {
  return SendHome<Decision>(*router_, &Member::GetOrderMargin, order);
}

absl::StatusOr<Decision> Client::PlaceOrder(const Order& order, Figures figures) const {
  return SendHome<Decision>(*router_, &Gateway::PlaceOrder, order, figures);
}

absl::StatusOr<Decision> Client::AmendOrder(const Amendment& amendment, Figures figures) const {
  return SendHome<Decision>(*router_, &Gateway::AmendOrder, amendment, figures);
}

absl::StatusOr<CancelResult> Client::CancelOrder(const Cancellation& cancellation) const {
  return SendHome<CancelResult>(*router_, &Gateway::CancelOrder, cancellation);
}

absl::StatusOr<TradeResult> Client::FillOrder(const Fill& fill) const {
  return SendHome<TradeResult>(*router_, &Gateway::FillOrder, fill);
}

absl::StatusOr<Statement> Client::GetStatement(const AccountId& account) const {
  std::vector<Statement> statements;
  PLIMSOLL_TRY(router_->ToHome(account, [&](ServerChannel& channel) {
    statements.clear();
    return channel.ReadPages(&Member::GetStatement, About<v1::GetStatementRequest>(account),
                             [&](const v1::GetStatementResponse& part) {
                               return wire::Append(part.statement(), statements);
                             });
  }));
  if (statements.size() != 1) return absl::InternalError("the server did not send one statement");
  return std::move(statements.front());
}

absl::StatusOr<AccountLimit> Client::GetLimit(const AccountId& account) const {
  return Decode<AccountLimit>(
      CallHome(*router_, &Member::GetLimit, About<v1::GetLimitRequest>(account)));
}

absl::StatusOr<std::vector<AccountLimit>> Client::ListLimits() const {
  std::vector<AccountLimit> limits;
  PLIMSOLL_TRY(router_->ToAll([&] { limits.clear(); },
                              [&](ServerChannel& channel) {
                                return channel.ReadPages(
                                    &Member::ListLimits, v1::ListLimitsRequest(),
                                    [&](const v1::ListLimitsResponse& page) {
                                      return wire::AppendAll(page.limits(), limits);
                                    });
                              }));
  std::ranges::stable_sort(limits, {}, &AccountLimit::account);
  return limits;
}

absl::StatusOr<Positions> Client::ListPositions(const AccountId& account) const {
  Positions positions;
  PLIMSOLL_TRY(router_->ToHome(account, [&](ServerChannel& channel) {
    positions = {};
    return channel.ReadPages(
        &Member::ListPositions, About<v1::ListPositionsRequest>(account),
        [&](const v1::ListPositionsResponse& page) {
          positions.market_version = page.market_version();
          PLIMSOLL_TRY(wire::AppendAll(page.collateral(), positions.collateral));
          PLIMSOLL_TRY(wire::AppendAll(page.trades(), positions.trades));
          PLIMSOLL_TRY(wire::AppendAll(page.listed(), positions.listed));
          return wire::AppendAll(page.orders(), positions.orders);
        });
  }));
  return positions;
}

absl::StatusOr<BookStatus> Client::GetStatus() const {
  std::vector<BookStatus> shards;
  PLIMSOLL_TRY(router_->ToAll([&] { shards.clear(); },
                              [&](ServerChannel& channel) {
                                PLIMSOLL_ASSIGN(shards.emplace_back(),
                                                Decode<BookStatus>(channel.Call(
                                                    &Operator::GetStatus, v1::GetStatusRequest())));
                                return absl::OkStatus();
                              }));
  std::ranges::stable_sort(shards, {}, &BookStatus::market_version);
  BookStatus sum = shards.front();
  for (const BookStatus& shard : std::span(shards).subspan(1)) {
    sum.accounts += shard.accounts;
    sum.trades += shard.trades;
    sum.open_orders += shard.open_orders;
    AppendNew(shard.warnings, sum.warnings);
  }
  if (shards.back().market_version != sum.market_version)
    sum.warnings.push_back(fmt::format(
        "the shards are on markets {} and {}: a change is under way, or must be sent again",
        sum.market_version, shards.back().market_version));
  return sum;
}

}  // namespace plimsoll
