#include "plimsoll/server/api/grpc/streams.h"

#include "plimsoll/server/api/commands/handlers.h"
#include "plimsoll/server/feed/subscription.h"
#include "plimsoll/server/journal/audit.h"
#include "plimsoll/server/journal/backup.h"
#include "plimsoll/server/wire/pages.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kCancellationPoll{100};

}  // namespace

absl::Status Handle(const GrpcCall& call, const v1::WatchShiftsRequest& request,
                    grpc::ServerWriter<v1::WatchShiftsResponse>& stream) {
  const Book& book = call.backend.book;
  // A server that has lost its events would otherwise stay silent until it caught up.
  if (const uint64_t last = book.GetShifts().last_sequence; request.after() > last)
    return absl::OutOfRangeError(fmt::format("after: the last event is {}", last));
  stream.SendInitialMetadata();
  for (uint64_t seen = request.after(); !call.context.IsCancelled();) {
    const std::vector<ShiftEvent> events = book.WaitForShifts(seen, kCancellationPoll);
    PLIMSOLL_TRY(call.Confirm());
    if (!events.empty()) PLIMSOLL_TRY(call.AwaitJournal());
    for (const ShiftEvent& event : events) {
      v1::WatchShiftsResponse response;
      wire::Write(event, response.mutable_event());
      if (!stream.Write(response)) return absl::CancelledError();
      seen = event.sequence;
    }
  }
  return absl::CancelledError();
}

absl::Status Handle(const GrpcCall& call, const v1::WatchLimitsRequest& request,
                    grpc::ServerWriter<v1::WatchLimitsResponse>& stream) {
  if (call.backend.feed == nullptr) return NoFeed();
  WatchQuery query;
  PLIMSOLL_TRY(wire::Read(request, query));
  PLIMSOLL_ASSIGN(const auto subscription,
                  Subscription::Open(*call.backend.feed, call.caller, query));
  for (wire::PageWriter<v1::WatchLimitsResponse> pages(stream); pages.is_open();) {
    PLIMSOLL_ASSIGN(const std::vector<LimitUpdate> updates, subscription->Next());
    PLIMSOLL_TRY(call.Confirm());
    pages.Add(updates, &v1::WatchLimitsResponse::add_updates);
    pages.Flush();
  }
  return absl::CancelledError();
}

absl::Status Handle(const GrpcCall& call, const v1::TakeBackupRequest& /*request*/,
                    grpc::ServerWriter<v1::TakeBackupResponse>& stream) {
  const Store* store = call.backend.store;
  if (store == nullptr) return NoStore();
  const auto send = [&](std::string_view bytes) {
    PLIMSOLL_TRY(call.ConfirmToken());
    v1::TakeBackupResponse response;
    response.set_part(bytes.data(), bytes.size());
    return stream.Write(response) ? absl::OkStatus() : absl::CancelledError();
  };
  PLIMSOLL_ASSIGN(const BackupSummary summary, WriteBackup(store->View(), send, store->format()));
  v1::TakeBackupResponse last;
  last.set_sequence(summary.sequence);
  stream.Write(last);
  return absl::OkStatus();
}

absl::Status Handle(const GrpcCall& call, const v1::ReadAuditRequest& request,
                    grpc::ServerWriter<v1::ReadAuditResponse>& stream) {
  const Store* store = call.backend.store;
  if (store == nullptr) return NoStore();
  AuditQuery query;
  PLIMSOLL_TRY(wire::Read(request, query));
  wire::PageWriter<v1::ReadAuditResponse> pages(stream);
  const auto send = [&](const AuditEntry& entry) {
    PLIMSOLL_TRY(call.ConfirmToken());
    return pages.AddOne(entry, &v1::ReadAuditResponse::add_entries) ? absl::OkStatus()
                                                                    : absl::CancelledError();
  };
  PLIMSOLL_TRY(ReadAudit(store->View(), query, send, [&] { return !call.context.IsCancelled(); }));
  pages.Flush();
  return absl::OkStatus();
}

}  // namespace plimsoll
