#pragma once

#include <vector>

#include "plimsoll/server/common/records.h"
#include "plimsoll/server/journal/database.h"
#include "plimsoll/server/journal/stored_form.h"

// Who did what and when, read from the journal.
namespace plimsoll {

using TakeEntry = std::function<absl::Status(const AuditEntry&)>;

// `account` is as in AuditQuery.
absl::Status DescribeRecord(uint64_t sequence, const JournalRecord& record,
                            const AccountId& account, const TakeEntry& take);

// Oldest first. `go_on` is asked before each record.
absl::Status ReadAudit(
    DatabaseView view, const AuditQuery& query, const TakeEntry& take,
    const std::function<bool()>& go_on = [] { return true; });

// From the folder of a server that has stopped. It changes nothing.
absl::Status ReadAudit(const std::filesystem::path& folder, const AuditQuery& query,
                       const TakeEntry& take);

}  // namespace plimsoll
