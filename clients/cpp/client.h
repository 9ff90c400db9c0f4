#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"
#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/server/common/limit_update.h"
#include "plimsoll/server/common/records.h"
#include "plimsoll/server/common/tls.h"

// This folder is the C++ client library. Its public classes are Client, which makes every call over
// gRPC, and GatewayClient, which sends orders over the faster binary protocol.
//
// The rest is internal. A call of Client is encoded in client.cc or a client_*.cc file, Router
// finds its server and retries it, and ServerChannel makes it on that server. For GatewayClient,
// GatewayPool finds the server and GatewayConnection talks to it.
namespace plimsoll {

class Router;

struct ClientOptions {
  // Reads the token from PLIMSOLL_TOKEN, and the paths of the TLS files from PLIMSOLL_TLS_CA,
  // PLIMSOLL_TLS_CERT and PLIMSOLL_TLS_KEY. The other options keep their defaults.
  static ClientOptions FromEnvironment();

  // An ordinary call waits this long for its answer.
  std::chrono::milliseconds timeout = std::chrono::seconds(10);
  // Loads, lists, changes of market, audits and backups get this time-out instead. Only the time
  // that they spend waiting for the server counts, so a slow callback does not use it up.
  std::chrono::milliseconds bulk_timeout = std::chrono::minutes(30);
  // The token is as `plimsoll token create` prints it. Without TLS, the client refuses to send it
  // to an address that is not loopback.
  std::string token;
  // TLS is used if `tls.authority` is set. The certificate and key are for a server that asks.
  TlsFiles tls;
  // If this is true, a GatewayClient polls for each answer instead of sleeping, and so keeps a core
  // busy while it waits.
  bool spins = false;
  // If a shard is named, then lists, stresses, counts, audits and backups cover only that shard.
  std::string shard;
  // A GatewayClient places its orders under this name, by which they can be listed and cancelled.
  std::string session;
  // The servers then cancel the session's open orders if they lose the client, or it is destroyed.
  bool cancel_on_disconnect = false;
};

// A client of one server or of a cluster, over gRPC. A call with no comment here does what the call
// of the same name does in engine/book/book.h. A refused order is an answer, and not an error. The
// class is thread-safe, and its copies share their connections.
//
// After the error Unavailable or DeadlineExceeded, a change may or may not have been made. Send it
// again under the same id, and the server will make it only once.
//
// In a cluster each call goes to the shards that it concerns. While a standby takes over or a code
// moves between shards, the client keeps trying for up to twice `timeout`. A server that has frozen
// or vanished counts as Unavailable after seven seconds, or two in a cluster, whatever the
// time-out.
class Client {
 public:
  // `addresses` is HOST:PORT, or several with commas. The client uses the first server that
  // answers. If that server is in a cluster, the client learns the other servers from it.
  static absl::StatusOr<Client> Connect(std::string_view addresses, ClientOptions options = {});

  absl::StatusOr<bool> OpenAccount(const AccountId& account) const;
  absl::StatusOr<bool> DefineAccount(const AccountTerms& terms) const;
  absl::StatusOr<CollateralResult> MoveCollateral(const CollateralMove& move) const;
  absl::StatusOr<RestrictionResult> RestrictCode(const Restriction& restriction) const;
  absl::StatusOr<bool> CloseAccount(const AccountClosure& closure) const;
  absl::StatusOr<PostingResult> AdjustBalances(const Adjustment& adjustment) const;
  // If the receiver is on another shard, the sender's code first moves there, and stays. A dry run
  // moves nothing.
  absl::StatusOr<TransferResult> TransferHoldings(const Transfer& transfer) const;
  absl::StatusOr<TransferResult> CloseOutPositions(const CloseOut& close_out) const;

  absl::StatusOr<TradeResult> BookTrade(const Trade& trade) const;
  absl::StatusOr<TradeEndResult> CancelTrade(const TradeCancellation& cancellation) const;
  absl::StatusOr<TradeEndResult> TerminateTrade(const Termination& termination) const;
  absl::StatusOr<PostingResult> CorrectTrade(const Correction& correction) const;

  absl::StatusOr<Decision> CheckOrder(const Order& order, Figures figures = Figures::kAll) const;
  // Answers as CheckOrder does, but a member's token may call it.
  absl::StatusOr<Decision> GetOrderMargin(const Order& order) const;
  absl::StatusOr<Decision> PlaceOrder(const Order& order, Figures figures = Figures::kAll) const;
  absl::StatusOr<Decision> AmendOrder(const Amendment& amendment,
                                      Figures figures = Figures::kAll) const;
  absl::StatusOr<CancelResult> CancelOrder(const Cancellation& cancellation) const;
  absl::StatusOr<TradeResult> FillOrder(const Fill& fill) const;
  // With no account, CancelOrders and ListOrders cover every shard of a cluster.
  absl::StatusOr<MassCancelResult> CancelOrders(const MassCancellation& cancellation) const;
  absl::StatusOr<OrderStatus> GetOrder(const OrderQuery& query) const;
  absl::StatusOr<OpenOrdersPage> ListOrders(const OpenOrdersQuery& query) const;

  absl::StatusOr<LoadResult> Load(const BookRows& rows) const;

  // UpdateMarket and RunClearing read `market_file`, and the files that it names, on this machine
  // and send them. With no path, the server keeps the files of its running market. In a cluster of
  // several shards, a clearing, new files or `reset_values` is first tried on every shard as a dry
  // run, so that a fault on one shard is found before any shard has changed.
  absl::StatusOr<MarketResult> UpdateMarket(const MarketChange& change,
                                            const std::filesystem::path& market_file = {}) const;
  absl::StatusOr<ClearingResult> RunClearing(const MarketChange& change,
                                             const std::filesystem::path& market_file = {}) const;

  // Neither SetPrices nor FeedPrices works in a cluster of several shards.
  absl::StatusOr<PricesResult> SetPrices(const NamedValues& values) const;
  // Streams ticks to the server, which folds together those that come while it is busy. Another
  // thread calls `next` for each tick, until it gives nothing, which it must do soon after a stop
  // is requested. `take` gets each result, with the number of ticks that have been dealt with so
  // far. After an error, feed the latest of every price again.
  absl::Status FeedPrices(
      const std::function<std::optional<NamedValues>(const std::stop_token&)>& next,
      const std::function<void(const PricesResult&, uint64_t ticks)>& take) const;
  absl::StatusOr<WideningResult> WidenLimit(const Widening& widening) const;
  absl::StatusOr<ShiftResult> ShiftBounds(const BoundShift& shift) const;
  absl::StatusOr<std::vector<ShiftEvent>> ReportQuotes(const BestQuotes& quotes) const;
  absl::StatusOr<bool> DismissShift(const ShiftTarget& target) const;
  absl::Status SetAutomaticShifts(const std::string& commodity, bool automatic) const;
  absl::StatusOr<ShiftStatus> GetShifts() const;
  // Calls `take` with each event whose sequence number is above `after`, until `take` returns
  // false. The watch ends with DeadlineExceeded after `bulk_timeout`. To go on, call it again with
  // the last sequence number that was seen.
  absl::Status WatchShifts(uint64_t after,
                           const std::function<bool(const ShiftEvent&)>& take) const;

  absl::StatusOr<BaseMargins> GetBaseMargins() const;
  absl::StatusOr<std::vector<Corridors>> GetCorridors(const std::string& commodity = "",
                                                      const std::vector<int>& days = {}) const;

  absl::StatusOr<Statement> GetStatement(const AccountId& account) const;
  absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const;
  absl::StatusOr<std::vector<AccountLimit>> ListLimits() const;
  absl::StatusOr<Positions> ListPositions(const AccountId& account) const;
  absl::StatusOr<std::vector<CallRecord>> ListCalls(const CallQuery& query = {}) const;
  // In a cluster the counts are summed, and the market is the oldest that a shard is on.
  absl::StatusOr<BookStatus> GetStatus() const;
  // In a cluster the balances are summed, and trades are matched, across the shards.
  absl::StatusOr<Reconciliation> Reconcile() const;
  // Succeeds if the server answers. In a cluster it asks the primary of the oldest shard.
  absl::Status Ping() const;

  // The next four calls do what the functions of their names do in engine/inquiry/inquiries.h.
  absl::StatusOr<Explanation> ExplainLimit(const ExplainQuery& query) const;
  absl::StatusOr<WhatIfResult> WhatIf(const Basket& basket) const;
  absl::StatusOr<LargestSize> FindLargestSize(const SizeQuery& query) const;
  absl::StatusOr<StressResult> RunStress(const StressQuery& query) const;

  // Calls `take` with every limit as it stands, and then with the limits that change, until `take`
  // returns false. After each second with no change, `take` gets an empty list. The watch ends with
  // DeadlineExceeded after `bulk_timeout`; call it again to go on.
  //
  // In a cluster, after a takeover or a move, `take` gets every limit again. That list also has the
  // kEased and kEnded events that were missed during the break.
  absl::Status WatchLimits(const WatchQuery& query,
                           const std::function<bool(const std::vector<LimitUpdate>&)>& take) const;
  // Watches as WatchLimits does, but with no time-out. Once `take` has been called, the watch lasts
  // through any outage. It calls `lost` with the error of each failed try, and ends with that error
  // if `lost` returns false. When the server is back, `take` gets every limit again. An error that
  // waiting cannot mend, such as a revoked token, ends the watch.
  absl::Status KeepWatchingLimits(const WatchQuery& query,
                                  const std::function<bool(const std::vector<LimitUpdate>&)>& take,
                                  const std::function<bool(const absl::Status&)>& lost) const;

  // Reports on the server's journal. `with_hash` also hashes the whole state, which may take up to
  // `bulk_timeout`. With several shards, this call and TakeBackup need ClientOptions::shard.
  absl::StatusOr<StoreStatus> GetStorage(bool with_hash = false) const;
  // Copies all that the server stores into `file`, on this machine. The file appears only once it
  // is whole, has passed its checksum and is on the disk.
  absl::StatusOr<BackupSummary> TakeBackup(const std::filesystem::path& file) const;
  // Calls `take` with each entry that matches. In a cluster the entries come shard by shard.
  absl::Status ReadAudit(const AuditQuery& query,
                         const std::function<void(const AuditEntry&)>& take) const;

  // Lists a cluster's servers, shard by shard. The list is empty if the server is not in a cluster.
  absl::StatusOr<std::vector<ServerStatus>> ListServers(bool with_hash = false) const;
  // Moves a settlement code to that shard. Returns false if the code was there already.
  absl::StatusOr<bool> MoveCode(const AccountId& code, const std::string& shard) const;
  // Removes a shard or a server from the cluster's map. `name` is a shard that has no codes, or the
  // HOST:PORT of a server that has gone for good.
  absl::Status Retire(const std::string& name) const;
  // Returns the JSON document that the monitor serves for this code at /api/v1/day.
  absl::StatusOr<std::string> GetDayAsJson(const AccountId& code) const;

 private:
  explicit Client(std::shared_ptr<Router> router) : router_(std::move(router)) {}

  std::shared_ptr<Router> router_;
};

}  // namespace plimsoll
