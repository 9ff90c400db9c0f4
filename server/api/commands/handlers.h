#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "plimsoll/server/api/commands/call_context.h"
#include "plimsoll/server/common/records.h"
#include "plimsoll/server/common/requests.h"

namespace plimsoll {

struct BookUpload {
  BookRows rows;
  bool dry_run = false;
};

struct MarketUpload {
  MarketChange change;
  // This is null if the change keeps the running market's files.
  std::shared_ptr<const MarketDefinition> definition;
};

// The errors for a command that needs a part which this server was started without.
absl::Status NotInCluster();
absl::Status NoStore();
absl::Status NoFeed();

// The handlers of those commands in table.h that are not simply a method of Book or of CallerView.
namespace handlers {

absl::Status Ping(const CallContext& call);

absl::StatusOr<std::vector<Corridors>> GetCorridors(const CallContext& call,
                                                    const CorridorQuery& query);
absl::StatusOr<std::vector<ShiftEvent>> ReportQuotes(const CallContext& call,
                                                     const BestQuotes& quotes);
absl::Status SetAutomaticShifts(const CallContext& call, const AutomaticShiftsSetting& setting);

// An upload may take long, so these three check again that the token is good and that the server is
// the primary. A dry run of a load has no result.
absl::StatusOr<std::optional<LoadResult>> LoadBook(const CallContext& call,
                                                   const BookUpload& upload);
absl::StatusOr<MarketResult> UpdateMarket(const CallContext& call, const MarketUpload& upload);
absl::StatusOr<ClearingResult> RunClearing(const CallContext& call, const MarketUpload& upload);

// Across shards these two move the sender's code, and give Unavailable so that the caller asks
// again.
absl::StatusOr<HandoverAnswer> TransferHoldings(const CallContext& call, const Transfer& transfer);
absl::StatusOr<HandoverAnswer> CloseOutPositions(const CallContext& call,
                                                 const CloseOut& close_out);
absl::StatusOr<TransferResult> TryReceipt(const CallContext& call, const ReceiptTrial& trial);

absl::StatusOr<StoreStatus> GetStorage(const CallContext& call, bool with_hash);

// The map is empty if the server is not in a cluster.
absl::StatusOr<ClusterMap> Locate(const CallContext& call, const std::vector<AccountId>& accounts);
// Returns false if the code was on that shard already. The server must be in a cluster.
absl::StatusOr<bool> MoveCode(const CallContext& call, const CodeMove& move);
absl::Status Retire(const CallContext& call, const std::string& shard_or_address);
// Returns the document that DayJson makes.
absl::StatusOr<std::string> GetDay(const CallContext& call, const AccountId& code);

}  // namespace handlers
}  // namespace plimsoll
