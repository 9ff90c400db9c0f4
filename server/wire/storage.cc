#include "plimsoll/server/wire/storage.h"

namespace plimsoll::wire {

void Write(const StoreStatus& status, v1::GetStorageResponse* out) {
  out->set_mode(ToWire<v1::JournalMode>(status.mode));
  out->set_sequence(status.sequence);
  out->set_synced_sequence(status.synced_sequence);
  out->set_snapshot_sequence(status.snapshot_sequence);
  out->set_fault(status.fault);
  out->set_state_hash(status.state_hash);
  out->set_shard(status.shard);
  out->set_role(ToWire<v1::ServerRole>(status.role));
  out->set_epoch(status.epoch);
  out->set_cut_off_reason(ToWire<v1::CutOffReason>(status.cut_off_reason));
  out->set_cut_off_detail(status.cut_off_detail);
}

absl::Status Read(const v1::GetStorageResponse& message, StoreStatus& out) {
  out = {
      std::nullopt,    message.sequence(),   message.synced_sequence(), message.snapshot_sequence(),
      message.fault(), message.state_hash(), message.shard(),           std::nullopt,
      message.epoch()};
  out.cut_off_detail = message.cut_off_detail();
  // A later release may know more reasons, and the detail then still says it.
  ReadEnum("cut_off_reason", message.cut_off_reason(), out.cut_off_reason).IgnoreError();
  PLIMSOLL_TRY(ReadEnum("role", message.role(), out.role));
  return ReadEnum("mode", message.mode(), out.mode);
}

void Write(const AuditQuery& query, v1::ReadAuditRequest* out) {
  out->set_account(query.account.text());
  if (query.from) Write(*query.from, out->mutable_first_day());
  if (query.to) Write(*query.to, out->mutable_last_day());
}

absl::Status Read(const v1::ReadAuditRequest& message, AuditQuery& out) {
  out.account = AccountId(message.account());
  PLIMSOLL_READ_FIELD(message, first_day, out.from);
  PLIMSOLL_READ_FIELD(message, last_day, out.to);
  return CheckAllKnown(message);
}

void Write(const AuditEntry& entry, v1::AuditEntry* out) {
  out->set_sequence(entry.sequence);
  out->set_unix_micros(entry.time.time_since_epoch().count());
  out->set_caller(entry.caller);
  out->set_code(entry.code.text());
  out->set_account(entry.account.text());
  out->set_action(entry.action);
  out->set_id(entry.id);
  out->set_detail(entry.detail);
}

absl::Status Read(const v1::AuditEntry& message, AuditEntry& out) {
  out = {message.sequence(),
         UtcTime(UtcTime::duration(message.unix_micros())),
         message.caller(),
         AccountId(message.code()),
         AccountId(message.account()),
         message.action(),
         message.id(),
         message.detail()};
  return absl::OkStatus();
}

}  // namespace plimsoll::wire
