#pragma once

#include <vector>

#include "plimsoll/server/common/records.h"
#include "plimsoll/server/journal/database.h"
#include "plimsoll/server/journal/stored_form.h"

// The audit trail: who did what and when. It is not stored apart, but derived from the journal.
namespace plimsoll {

// Receives each entry in turn. An error stops the reading, and is passed on.
using TakeEntry = std::function<absl::Status(const AuditEntry&)>;

// Passes the entries of one journal record to `take`. `account` filters them as in AuditQuery.
absl::Status DescribeRecord(uint64_t sequence, const JournalRecord& record,
                            const AccountId& account, const TakeEntry& take);

// Passes the entries that match `query` to `take`, oldest first. It calls `go_on` before each
// record, and returns Cancelled if that gives false.
absl::Status ReadAudit(
    DatabaseView view, const AuditQuery& query, const TakeEntry& take,
    const std::function<bool()>& go_on = [] { return true; });

// Reads the audit trail from the data folder of a stopped server, and leaves its data unchanged.
absl::Status ReadAudit(const std::filesystem::path& folder, const AuditQuery& query,
                       const TakeEntry& take);

}  // namespace plimsoll
