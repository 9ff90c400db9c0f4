#include "plimsoll/server/api/commands/handlers.h"

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/api/commands/day_json.h"
#include "plimsoll/server/journal/stored_form.h"

namespace plimsoll {

absl::Status NotInCluster() {
  return absl::FailedPreconditionError("the server was started without --nats, and has no shards");
}

absl::Status NoStore() {
  return absl::FailedPreconditionError("the server was started without --data, and keeps nothing");
}

absl::Status NoFeed() { return absl::UnimplementedError("this server has no feed"); }

namespace handlers {

absl::Status Ping(const CallContext& /*call*/) { return absl::OkStatus(); }

absl::StatusOr<std::vector<Corridors>> GetCorridors(const CallContext& call,
                                                    const CorridorQuery& query) {
  return call.backend.book.GetCorridors(query.commodity, query.days);
}

absl::StatusOr<std::vector<ShiftEvent>> ReportQuotes(const CallContext& call,
                                                     const BestQuotes& quotes) {
  PLIMSOLL_ASSIGN(std::vector<ShiftEvent> events, call.backend.book.ReportQuotes(quotes));
  if (!events.empty()) PLIMSOLL_TRY(call.AwaitJournal());
  return events;
}

absl::Status SetAutomaticShifts(const CallContext& call, const AutomaticShiftsSetting& setting) {
  return call.backend.book.SetAutomaticShifts(setting.commodity, setting.automatic);
}

absl::StatusOr<std::optional<LoadResult>> LoadBook(const CallContext& call,
                                                   const BookUpload& upload) {
  PLIMSOLL_TRY(call.Confirm());
  if (upload.dry_run) {
    PLIMSOLL_TRY(CheckLoad(call.backend.book, upload.rows));
    return std::nullopt;
  }
  PLIMSOLL_ASSIGN(std::optional<LoadResult> result, call.backend.book.Load(upload.rows));
  PLIMSOLL_TRY(call.AwaitJournal());
  return result;
}

absl::StatusOr<MarketResult> UpdateMarket(const CallContext& call, const MarketUpload& upload) {
  PLIMSOLL_TRY(call.Confirm());
  return call.backend.book.UpdateMarket(upload.change, upload.definition);
}

absl::StatusOr<ClearingResult> RunClearing(const CallContext& call, const MarketUpload& upload) {
  PLIMSOLL_TRY(call.Confirm());
  return call.backend.book.RunClearing(upload.change, upload.definition);
}

absl::StatusOr<StoreStatus> GetStorage(const CallContext& call, bool with_hash) {
  if (const Store* store = call.backend.store)
    return with_hash ? store->StatusWithHash() : store->Status();
  return StoreStatus{.state_hash = with_hash ? StateHash(CopyState(call.backend.book)) : ""};
}

absl::StatusOr<ClusterMap> Locate(const CallContext& call, const std::vector<AccountId>& accounts) {
  if (accounts.size() > ClusterMap::kMostAccounts)
    return BadInput("accounts: are {}, and may be at most {}", accounts.size(),
                    ClusterMap::kMostAccounts);
  Membership* const membership = call.backend.membership;
  return membership != nullptr ? membership->Locate(accounts, call.caller) : ClusterMap();
}

absl::StatusOr<bool> MoveCode(const CallContext& call, const CodeMove& move) {
  return call.backend.membership->MoveCode(move.account, move.shard);
}

absl::Status Retire(const CallContext& call, const std::string& shard_or_address) {
  Membership* const membership = call.backend.membership;
  return membership != nullptr ? membership->Retire(shard_or_address) : NotInCluster();
}

absl::StatusOr<std::string> GetDay(const CallContext& call, const AccountId& code) {
  if (call.backend.feed == nullptr) return NoFeed();
  return DayJson(*call.backend.feed, call.caller, code);
}

}  // namespace handlers
}  // namespace plimsoll
