#include "plimsoll/server/api/gateway/frame_handler.h"

#include "plimsoll/server/api/commands/dispatch.h"

namespace plimsoll {
namespace {

constexpr uint32_t kShortestSilence = 200;  // Both are in milliseconds.
constexpr uint32_t kLongestSilence = 60'000;

// A connection is only for callers who may place orders.
constexpr const CommandRules& kConnectionRules = commands::kPlaceOrder;

// Only members and monitors have their open calls counted, and they cannot connect.
absl::Status CountNothing() { return absl::OkStatus(); }

// The map locates one account. This lists the gateways of that account's shard first, and then as
// many others as fit.
absl::StatusOr<frames::Location> LocationOf(const ClusterMap& map, const Backend& backend,
                                            Carrier carrier) {
  frames::Location location;
  if (carrier == Carrier::kSharedMemory) location.servers = frames::Location::kThisConnection;
  const auto add = [&](const ClusterMap::Shard& shard) {
    for (const ServerPlace& place : shard.servers) {
      if (!place.gateway.empty() &&
          location.servers.size() + place.gateway.size() < frames::Location::kServersBytes)
        location.servers += (location.servers.empty() ? "" : ",") + place.gateway;
    }
  };
  const ClusterMap::Shard& home = map.shards[map.homes.front().shard];
  location.primary = home.primary.gateway;
  if (carrier == Carrier::kSharedMemory && backend.CheckServing().ok() &&
      backend.store != nullptr && backend.store->Status().shard == home.name)
    location.primary = frames::Location::kThisConnection;
  add(home);
  for (const ClusterMap::Shard& shard : map.shards) {
    if (&shard != &home) add(shard);
  }
  // An empty list would tell the client that the server is not in a cluster.
  if (location.servers.empty()) return absl::UnavailableError("this server is still joining");
  return location;
}

}  // namespace

FrameHandler::Progress FrameHandler::Take(std::string_view bytes, std::string& out) {
  Progress progress;
  for (std::string_view rest = bytes; rest.size() >= frames::kHeaderBytes;
       rest = bytes.substr(progress.used)) {
    const absl::StatusOr<frames::Header> header = frames::ReadHeader(rest);
    if (header.ok() && header->size > rest.size()) break;
    const absl::Status status = header.ok()
                                    ? Answer(*header, rest.substr(0, header->size), out, progress)
                                    : header.status();
    if (!status.ok()) {
      backend_.CountRequest(Transport::kGateway, status);
      frames::Append(frames::Failure::Of(status), 0, out).IgnoreError();
      session_.NoteEnd(status);
      progress.ends = true;
      break;
    }
    progress.used += header->size;
  }
  return progress;
}

absl::Status FrameHandler::Answer(const frames::Header& header, std::string_view frame,
                                  std::string& out, Progress& progress) {
  absl::Status status = frames::ReadBody(header, frame, request_);
  if (!is_welcomed()) {
    const auto* hello = std::get_if<frames::Hello>(&request_);
    if (hello == nullptr) return BadInput("kind: the first frame must be a hello");
    PLIMSOLL_TRY(status);
    PLIMSOLL_TRY(Greet(*hello));
    return frames::Append(frames::Welcome{static_cast<uint32_t>(silence_.count())}, header.tag,
                          out);
  }
  PLIMSOLL_TRY(backend_.authenticator.Confirm(*caller_));
  if (std::holds_alternative<frames::Heartbeat>(request_)) {
    return header.tag == 0 ? absl::OkStatus() : frames::Append(request_, header.tag, out);
  }
  if (header.tag == 0) return BadInput("tag: 0 is kept for what answers no request");

  // A connection whose session was refused must not go on to place orders outside it.
  if (const auto* terms = std::get_if<SessionTerms>(&request_)) {
    PLIMSOLL_TRY(status);
    PLIMSOLL_TRY(OpenSession(*terms));
    return frames::Append(request_, header.tag, out);
  }
  if (status.ok()) status = Dispatch(header.figures, progress);
  // The client will send this command to another server, and later ones must not overtake it.
  if (backend_.membership != nullptr && absl::IsUnavailable(status)) return status;
  backend_.CountRequest(Transport::kGateway, status);
  if (!status.ok()) return frames::Append(frames::Failure::Of(status), header.tag, out);
  return frames::Append(answer_, header.tag, out);
}

absl::Status FrameHandler::Greet(const frames::Hello& hello) {
  PLIMSOLL_ASSIGN(std::shared_ptr<Caller> caller, backend_.authenticator.Identify(hello.token));
  PLIMSOLL_TRY(caller->CheckRole(kConnectionRules.roles));
  caller_ = std::move(caller);
  if (hello.silence_milliseconds > 0) {
    silence_ = std::chrono::milliseconds(
        std::clamp(hello.silence_milliseconds, kShortestSilence, kLongestSilence));
  }
  return absl::OkStatus();
}

absl::Status FrameHandler::OpenSession(const SessionTerms& terms) {
  reads_flags_ = true;
  return terms.name.empty() && !terms.cancel_on_disconnect
             ? absl::OkStatus()
             : session_.Open(terms, backend_.sessions);
}

template <const auto& kRow, typename Input>
absl::Status FrameHandler::Execute(const Input& input, Figures figures, Progress& progress) {
  const CallContext call{backend_, *caller_, Transport::kGateway};
  return Admit(kRow, call, CountNothing, [&] {
    ResultOf<kRow> result = Run<kRow>(call, input, figures);
    if (!result.ok()) return result.status();
    if constexpr (kRow.wait == JournalWait::kYes) progress.changed = true;
    if constexpr (std::is_same_v<ResultOf<kRow>, absl::StatusOr<ClusterMap>>) {
      PLIMSOLL_ASSIGN(answer_, LocationOf(*result, backend_, carrier_));
    } else {
      if constexpr (requires { result->flag; }) {
        if (!reads_flags_) result->flag.reset();
      }
      answer_ = *std::move(result);
    }
    return absl::OkStatus();
  });
}

absl::Status FrameHandler::Dispatch(Figures figures, Progress& progress) {
  if (const auto* check = std::get_if<OrderCheck>(&request_))
    return Execute<commands::kCheckOrder>(check->order, figures, progress);
  if (auto* order = std::get_if<Order>(&request_)) {
    PLIMSOLL_TRY(session_.Adopt(*order));
    return Execute<commands::kPlaceOrder>(*order, figures, progress);
  }
  if (const auto* amendment = std::get_if<Amendment>(&request_))
    return Execute<commands::kAmendOrder>(*amendment, figures, progress);
  if (const auto* cancellation = std::get_if<Cancellation>(&request_))
    return Execute<commands::kCancelOrder>(*cancellation, figures, progress);
  if (const auto* fill = std::get_if<Fill>(&request_))
    return Execute<commands::kFillOrder>(*fill, figures, progress);
  if (const auto* locate = std::get_if<frames::Locate>(&request_)) {
    if (backend_.membership != nullptr)
      return Execute<commands::kLocate>(std::vector{locate->account}, figures, progress);
    // Every client asks this once. Outside a cluster that must not use up the gateway's rate.
    answer_ = frames::Location();
    return absl::OkStatus();
  }
  return Admit(kConnectionRules, {backend_, *caller_, Transport::kGateway}, CountNothing,
               [&] { return BadInput("kind: {} is not a command", request_.index() + 1); });
}

}  // namespace plimsoll
