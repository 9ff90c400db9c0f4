#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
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

namespace plimsoll {

class Router;

struct ClientOptions {
  // From PLIMSOLL_TOKEN, PLIMSOLL_TLS_CA, PLIMSOLL_TLS_CERT and PLIMSOLL_TLS_KEY.
  static ClientOptions FromEnvironment();

  std::chrono::milliseconds timeout = std::chrono::seconds(10);
  // For loads, lists, markets, audits and backups. Only the time spent waiting for the server
  // counts.
  std::chrono::milliseconds bulk_timeout = std::chrono::minutes(30);
  std::string token;   // goes beyond loopback only under TLS
  TlsFiles tls;        // an authority turns TLS on
  bool spins = false;  // a GatewayClient then waits without sleeping
  std::string shard;   // if given, lists, stresses, counts, audits and backups are of it alone
};

// A server's book over gRPC. The calls mean what they do on Book. Thread-safe.
//
// After Unavailable or DeadlineExceeded a change may or may not have been made: send it again
// under the same id. In a cluster each call goes to the shards that it concerns, and is sent again
// through a takeover or a move, for twice `timeout`. A server that has frozen or vanished makes a
// call Unavailable after seven seconds, or two in a cluster, whatever its time-out.
class Client {
 public:
  // `addresses` is HOST:PORT, or several with commas. The first that answers is used, or
  // tells of the rest of its cluster.
  static absl::StatusOr<Client> Connect(std::string_view addresses, ClientOptions options = {});

  absl::StatusOr<bool> OpenAccount(const AccountId& account) const;
  absl::StatusOr<bool> DefineAccount(const AccountTerms& terms) const;
  absl::StatusOr<CollateralResult> MoveCollateral(const CollateralMove& move) const;
  absl::StatusOr<RestrictionResult> RestrictCode(const Restriction& restriction) const;
  absl::StatusOr<TradeResult> BookTrade(const Trade& trade) const;
  absl::StatusOr<TradeEndResult> CancelTrade(const TradeCancellation& cancellation) const;
  absl::StatusOr<TradeEndResult> TerminateTrade(const Termination& termination) const;

  absl::StatusOr<Decision> CheckOrder(const Order& order, Figures figures = Figures::kAll) const;
  // The same as a member may ask it.
  absl::StatusOr<Decision> GetOrderMargin(const Order& order) const;
  absl::StatusOr<Decision> PlaceOrder(const Order& order, Figures figures = Figures::kAll) const;
  absl::StatusOr<Decision> AmendOrder(const Amendment& amendment,
                                      Figures figures = Figures::kAll) const;
  absl::StatusOr<CancelResult> CancelOrder(const Cancellation& cancellation) const;
  absl::StatusOr<TradeResult> FillOrder(const Fill& fill) const;

  absl::StatusOr<LoadResult> Load(const BookRows& rows) const;

  // Both read `market_file` and the files that it names here, and send them. With no path, the
  // server keeps the running market's files. With several shards, a clearing or new files are first
  // tried on all of them as a dry run.
  absl::StatusOr<MarketResult> UpdateMarket(const MarketChange& change,
                                            const std::filesystem::path& market_file = {}) const;
  absl::StatusOr<ClearingResult> RunClearing(const MarketChange& change,
                                             const std::filesystem::path& market_file = {}) const;

  absl::StatusOr<WideningResult> WidenLimit(const Widening& widening) const;
  absl::StatusOr<ShiftResult> ShiftBounds(const BoundShift& shift) const;
  absl::StatusOr<std::vector<ShiftEvent>> ReportQuotes(const BestQuotes& quotes) const;
  absl::StatusOr<bool> DismissShift(const ShiftTarget& target) const;
  absl::Status SetAutomaticShifts(const std::string& commodity, bool automatic) const;
  absl::StatusOr<ShiftStatus> GetShifts() const;
  // Gives `take` each event after that sequence, until it returns false. After `bulk_timeout` this
  // is DeadlineExceeded: call it again with the last sequence seen.
  absl::Status WatchShifts(uint64_t after,
                           const std::function<bool(const ShiftEvent&)>& take) const;

  absl::StatusOr<BaseMargins> GetBaseMargins() const;
  absl::StatusOr<std::vector<Corridors>> GetCorridors(const std::string& commodity = "",
                                                      const std::vector<int>& days = {}) const;

  absl::StatusOr<Statement> GetStatement(const AccountId& account) const;
  absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const;
  absl::StatusOr<std::vector<AccountLimit>> ListLimits() const;
  absl::StatusOr<Positions> ListPositions(const AccountId& account) const;
  absl::StatusOr<BookStatus> GetStatus() const;
  absl::StatusOr<Reconciliation> Reconcile() const;  // summed over the shards
  absl::Status Ping() const;

  // As the functions of these names in engine/inquiry/inquiries.h.
  absl::StatusOr<Explanation> ExplainLimit(const ExplainQuery& query) const;
  absl::StatusOr<WhatIfResult> WhatIf(const Basket& basket) const;
  absl::StatusOr<LargestSize> FindLargestSize(const SizeQuery& query) const;
  absl::StatusOr<StressResult> RunStress(const StressQuery& query) const;
  // Gives `take` every limit, and then those that change, until it returns false. It gets an empty
  // list after each quiet second. After `bulk_timeout` this is DeadlineExceeded: call it again.
  // In a cluster it starts from the top after a takeover or a move, and adds the kEased and kEnded
  // events that were missed.
  absl::Status WatchLimits(const WatchQuery& query,
                           const std::function<bool(const std::vector<LimitUpdate>&)>& take) const;
  // The same with no time-out. Once `take` has been called, it outlasts any outage: `lost` is told
  // of each try that fails, and returns false to end with that error. The next call of `take` means
  // that the watch has started from the top again. An error that waiting cannot mend ends it.
  absl::Status KeepWatchingLimits(const WatchQuery& query,
                                  const std::function<bool(const std::vector<LimitUpdate>&)>& take,
                                  const std::function<bool(const absl::Status&)>& lost) const;

  absl::StatusOr<StoreStatus> GetStorage(bool with_hash = false) const;
  // The file appears only once it is whole, checked and on the disk.
  absl::StatusOr<BackupSummary> TakeBackup(const std::filesystem::path& file) const;
  absl::Status ReadAudit(const AuditQuery& query,
                         const std::function<void(const AuditEntry&)>& take) const;

  // Every server of a cluster, by shard. Empty for one that stands alone.
  absl::StatusOr<std::vector<ServerStatus>> ListServers(bool with_hash = false) const;
  // False if the code was there already.
  absl::StatusOr<bool> MoveCode(const AccountId& code, const std::string& shard) const;
  // Takes an empty shard, or the address of a server that has gone for good, off the map.
  absl::Status Retire(const std::string& name) const;
  // The document of the monitor's route /api/v1/day.
  absl::StatusOr<std::string> GetDayAsJson(const AccountId& code) const;

 private:
  explicit Client(std::shared_ptr<Router> router) : router_(std::move(router)) {}

  std::shared_ptr<Router> router_;
};

}  // namespace plimsoll
