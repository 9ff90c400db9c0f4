#include "plimsoll/clients/cpp/client.h"

#include <algorithm>

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/clients/cpp/destination.h"
#include "plimsoll/server/wire/clearing.h"

namespace plimsoll {
namespace {

absl::StatusOr<MarketBundle> Pack(const std::filesystem::path& market_file) {
  return market_file.empty() ? MarketBundle() : PackMarket(market_file);
}

template <typename Request, typename Stream>
void SendMarket(const MarketChange& change, const MarketBundle& bundle, Stream& stream) {
  wire::SendMarket(change, bundle, [&](v1::MarketPage& page) {
    Request request;
    request.mutable_page()->Swap(&page);
    return stream.Write(request);
  });
  stream.WritesDone();
}

}  // namespace

// NOLINTNEXTLINE(performance-unnecessary-value-param): programs rely on this signature
absl::StatusOr<Client> Client::Connect(std::string_view addresses, ClientOptions options) {
  PLIMSOLL_ASSIGN(const Destination destination, ReadDestination(addresses, options));
  Faults faults;
  for (const Address& server : destination.servers) {
    Client client(std::make_shared<Connection>(server, options, destination.tls));
    absl::Status answered = client.Ping();
    if (answered.ok() || absl::IsResourceExhausted(answered)) return client;
    if (absl::IsUnauthenticated(answered)) return answered;
    faults.Add(answered);
  }
  return At("no server answers", faults.ToStatus());
}

absl::Status Client::Ping() const {
  return connection_->Call(connection_->gateway, &Gateway::Ping, v1::PingRequest()).status();
}

absl::StatusOr<bool> Client::OpenAccount(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const auto response,
                  connection_->Call(connection_->operations, &Operator::OpenAccount,
                                    About<v1::OpenAccountRequest>(account)));
  return !response.repeated();
}

absl::StatusOr<bool> Client::DefineAccount(const AccountTerms& terms) const {
  PLIMSOLL_ASSIGN(const auto response,
                  connection_->Call(connection_->operations, &Operator::DefineAccount,
                                    Encode<v1::DefineAccountRequest>(terms)));
  return !response.repeated();
}

absl::StatusOr<CollateralResult> Client::MoveCollateral(const CollateralMove& move) const {
  return Decode<CollateralResult>(connection_->Call(
      connection_->operations, &Operator::MoveCollateral, Encode<v1::MoveCollateralRequest>(move)));
}

absl::StatusOr<TradeResult> Client::BookTrade(const Trade& trade) const {
  return Decode<TradeResult>(connection_->Call(connection_->gateway, &Gateway::BookTrade,
                                               Encode<v1::BookTradeRequest>(trade)));
}

absl::StatusOr<TradeEndResult> Client::CancelTrade(const TradeCancellation& cancellation) const {
  return Decode<TradeEndResult>(connection_->Call(connection_->gateway, &Gateway::CancelTrade,
                                                  Encode<v1::CancelTradeRequest>(cancellation)));
}

absl::StatusOr<TradeEndResult> Client::TerminateTrade(const Termination& termination) const {
  return Decode<TradeEndResult>(connection_->Call(connection_->gateway, &Gateway::TerminateTrade,
                                                  Encode<v1::TerminateTradeRequest>(termination)));
}

absl::StatusOr<Decision> Client::CheckOrder(const Order& order, Figures figures) const {
  return Decode<Decision>(connection_->Call(connection_->gateway, &Gateway::CheckOrder,
                                            Encode<v1::CheckOrderRequest>(order, figures)));
}

absl::StatusOr<Decision> Client::GetOrderMargin(const Order& order) const {
  return Decode<Decision>(connection_->Call(connection_->member, &Member::GetOrderMargin,
                                            Encode<v1::GetOrderMarginRequest>(order)));
}

absl::StatusOr<Decision> Client::PlaceOrder(const Order& order, Figures figures) const {
  return Decode<Decision>(connection_->Call(connection_->gateway, &Gateway::PlaceOrder,
                                            Encode<v1::PlaceOrderRequest>(order, figures)));
}

absl::StatusOr<Decision> Client::AmendOrder(const Amendment& amendment, Figures figures) const {
  return Decode<Decision>(connection_->Call(connection_->gateway, &Gateway::AmendOrder,
                                            Encode<v1::AmendOrderRequest>(amendment, figures)));
}

absl::StatusOr<CancelResult> Client::CancelOrder(const Cancellation& cancellation) const {
  return Decode<CancelResult>(connection_->Call(connection_->gateway, &Gateway::CancelOrder,
                                                Encode<v1::CancelOrderRequest>(cancellation)));
}

absl::StatusOr<TradeResult> Client::FillOrder(const Fill& fill) const {
  return Decode<TradeResult>(connection_->Call(connection_->gateway, &Gateway::FillOrder,
                                               Encode<v1::FillOrderRequest>(fill)));
}

absl::StatusOr<LoadResult> Client::Load(const BookRows& rows) const {
  LoadResult result;
  PLIMSOLL_TRY(connection_->ReadPages<v1::LoadBookResponse>(
      [&](grpc::ClientContext* context) {
        auto stream = connection_->operations.LoadBook(context);
        wire::PageWriter<v1::LoadBookRequest> pages(*stream);
        pages.Add(rows.account_terms, &v1::LoadBookRequest::add_account_terms);
        pages.Add(rows.accounts, &v1::LoadBookRequest::add_accounts);
        pages.Add(rows.collateral, &v1::LoadBookRequest::add_collateral);
        pages.Add(rows.trades, &v1::LoadBookRequest::add_trades);
        pages.Add(rows.orders, &v1::LoadBookRequest::add_orders);
        pages.page().set_last(true);
        pages.Flush();
        stream->WritesDone();
        return stream;
      },
      [&](const v1::LoadBookResponse& page) {
        PLIMSOLL_TRY(wire::AppendAll(page.collateral(), result.collateral));
        PLIMSOLL_TRY(wire::AppendAll(page.trade_values(), result.trade_values));
        PLIMSOLL_TRY(wire::AppendAll(page.orders(), result.orders));
        return wire::AppendAll(page.accounts(), result.accounts);
      }));
  if (result.collateral.size() != rows.collateral.size() ||
      result.trade_values.size() != rows.trades.size() ||
      result.orders.size() != rows.orders.size()) {
    return absl::InternalError("the server did not answer every row");
  }
  return result;
}

absl::StatusOr<MarketResult> Client::UpdateMarket(const MarketChange& change,
                                                  const std::filesystem::path& market_file) const {
  PLIMSOLL_ASSIGN(const MarketBundle bundle, Pack(market_file));
  grpc::ClientContext context;
  connection_->Prepare(context, connection_->options.bulk_timeout);
  v1::UpdateMarketResponse response;
  const auto stream = connection_->operations.UpdateMarket(&context, &response);
  SendMarket<v1::UpdateMarketRequest>(change, bundle, *stream);
  PLIMSOLL_TRY(connection_->FromGrpc(stream->Finish()));
  MarketResult result;
  PLIMSOLL_TRY(wire::Read(response.market(), result));
  return result;
}

absl::StatusOr<ClearingResult> Client::RunClearing(const MarketChange& change,
                                                   const std::filesystem::path& market_file) const {
  PLIMSOLL_ASSIGN(const MarketBundle bundle, Pack(market_file));
  ClearingResult result;
  PLIMSOLL_TRY(connection_->ReadPages<v1::RunClearingResponse>(
      [&](grpc::ClientContext* context) {
        auto stream = connection_->operations.RunClearing(context);
        SendMarket<v1::RunClearingRequest>(change, bundle, *stream);
        return stream;
      },
      [&](const v1::RunClearingResponse& part) {
        return part.has_market() ? wire::Read(part.market(), result.market)
                                 : wire::Append(part.statement(), result.statements);
      }));
  return result;
}

absl::StatusOr<Statement> Client::GetStatement(const AccountId& account) const {
  std::vector<Statement> statements;
  PLIMSOLL_TRY(connection_->ReadPages<v1::GetStatementResponse>(
      [&](grpc::ClientContext* context) {
        return connection_->member.GetStatement(context, About<v1::GetStatementRequest>(account));
      },
      [&](const v1::GetStatementResponse& part) {
        return wire::Append(part.statement(), statements);
      }));
  if (statements.size() != 1) return absl::InternalError("the server did not send one statement");
  return std::move(statements.front());
}

absl::StatusOr<AccountLimit> Client::GetLimit(const AccountId& account) const {
  return Decode<AccountLimit>(connection_->Call(connection_->member, &Member::GetLimit,
                                                About<v1::GetLimitRequest>(account)));
}

absl::StatusOr<std::vector<AccountLimit>> Client::ListLimits() const {
  std::vector<AccountLimit> limits;
  PLIMSOLL_TRY(connection_->ReadPages<v1::ListLimitsResponse>(
      [&](grpc::ClientContext* context) { return connection_->member.ListLimits(context, {}); },
      [&](const v1::ListLimitsResponse& page) { return wire::AppendAll(page.limits(), limits); }));
  return limits;
}

absl::StatusOr<Positions> Client::ListPositions(const AccountId& account) const {
  Positions positions;
  PLIMSOLL_TRY(connection_->ReadPages<v1::ListPositionsResponse>(
      [&](grpc::ClientContext* context) {
        return connection_->member.ListPositions(context, About<v1::ListPositionsRequest>(account));
      },
      [&](const v1::ListPositionsResponse& page) {
        positions.market_version = page.market_version();
        PLIMSOLL_TRY(wire::AppendAll(page.collateral(), positions.collateral));
        PLIMSOLL_TRY(wire::AppendAll(page.trades(), positions.trades));
        PLIMSOLL_TRY(wire::AppendAll(page.listed(), positions.listed));
        return wire::AppendAll(page.orders(), positions.orders);
      }));
  return positions;
}

absl::StatusOr<BookStatus> Client::GetStatus() const {
  return Decode<BookStatus>(
      connection_->Call(connection_->operations, &Operator::GetStatus, v1::GetStatusRequest()));
}

}  // namespace plimsoll
