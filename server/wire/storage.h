#pragma once

#include "plimsoll/server/common/records.h"
#include "plimsoll/server/wire/values.h"
#include "plimsoll/v1/storage.pb.h"

namespace plimsoll::wire {

void Write(const StoreStatus& status, v1::GetStorageResponse* out);
void Write(const AuditQuery& query, v1::ReadAuditRequest* out);
void Write(const AuditEntry& entry, v1::AuditEntry* out);

absl::Status Read(const v1::GetStorageResponse& message, StoreStatus& out);
absl::Status Read(const v1::ReadAuditRequest& message, AuditQuery& out);
absl::Status Read(const v1::AuditEntry& message, AuditEntry& out);

}  // namespace plimsoll::wire
