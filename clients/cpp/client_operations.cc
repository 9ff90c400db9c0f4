// The calls about restrictions, and about what a server stores.

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/server/common/durable_file.h"
#include "plimsoll/server/common/sha256.h"

namespace plimsoll {

absl::StatusOr<RestrictionResult> Client::RestrictCode(const Restriction& restriction) const {
  return Decode<RestrictionResult>(connection_->Call(connection_->operations,
                                                     &Operator::RestrictCode,
                                                     Encode<v1::RestrictCodeRequest>(restriction)));
}

absl::StatusOr<StoreStatus> Client::GetStorage(bool with_hash) const {
  v1::GetStorageRequest request;
  request.set_with_hash(with_hash);
  return Decode<StoreStatus>(connection_->Call(connection_->operations, &Operator::GetStorage,
                                               request, /*bulk=*/with_hash));
}

absl::StatusOr<BackupSummary> Client::TakeBackup(const std::filesystem::path& file) const {
  PLIMSOLL_ASSIGN(DraftFile draft, DraftFile::Begin(file));
  BackupSummary summary;
  Sha256 hash;
  std::string unhashed;  // the last bytes so far, which in the end are the checksum
  PLIMSOLL_TRY(connection_->ReadPages<v1::TakeBackupResponse>(
      [&](grpc::ClientContext* context) { return connection_->operations.TakeBackup(context, {}); },
      [&](const v1::TakeBackupResponse& response) {
        summary = {response.sequence(), summary.bytes + response.part().size()};
        unhashed += response.part();
        const size_t ready = unhashed.size() - std::min(unhashed.size(), Sha256::kBytes);
        hash.Add(std::string_view(unhashed).substr(0, ready));
        unhashed.erase(0, ready);
        return draft.Add(response.part());
      }));
  if (hash.Finish() != unhashed)
    return absl::DataLossError("the backup failed its checksum on the way");
  PLIMSOLL_TRY(draft.Commit());
  return summary;
}

absl::Status Client::ReadAudit(const AuditQuery& query,
                               const std::function<void(const AuditEntry&)>& take) const {
  return connection_->ReadPages<v1::ReadAuditResponse>(
      [&](grpc::ClientContext* context) {
        return connection_->operations.ReadAudit(context, Encode<v1::ReadAuditRequest>(query));
      },
      [&](const v1::ReadAuditResponse& page) {
        std::vector<AuditEntry> entries;
        PLIMSOLL_TRY(wire::AppendAll(page.entries(), entries));
        for (const AuditEntry& entry : entries) take(entry);
        return absl::OkStatus();
      });
}

}  // namespace plimsoll
