#include "plimsoll/server/api/gateway/frame_handler.h"

#include "plimsoll/server/journal/journal_writer.h"

namespace plimsoll {
namespace {

constexpr uint32_t kShortestSilence = 200;
constexpr uint32_t kLongestSilence = 60'000;

template <typename Work>
absl::StatusOr<frames::Body> BodyOf(Metrics* metrics, Step step, const Work& work) {
  const auto result = TimeStep(metrics, Transport::kGateway, step, work);
  if (!result.ok()) return result.status();
  if constexpr (requires { result->reason; }) {
    if (metrics != nullptr) metrics->CountDecision(result->reason);
  }
  return frames::Body(*result);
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
      if (metrics_ != nullptr) metrics_->CountRequest(Transport::kGateway, status.code());
      frames::Append(frames::Failure::Of(status), 0, out).IgnoreError();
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
  PLIMSOLL_TRY(gate_.Confirm(*caller_));
  if (std::holds_alternative<frames::Heartbeat>(request_)) {
    return header.tag == 0 ? absl::OkStatus() : frames::Append(request_, header.tag, out);
  }
  if (header.tag == 0) return BadInput("tag: 0 is kept for what answers no request");

  // Every client asks this once, which must not use up a gateway's rate where it stands alone.
  const bool free = membership_ == nullptr && std::holds_alternative<frames::Locate>(request_);
  if (status.ok() && !free) status = caller_->Spend(1);
  const absl::StatusOr<frames::Body> answer = status.ok() ? Run(header.figures) : status;
  // It will be sent again, and what follows it must not run first.
  if (membership_ != nullptr && absl::IsUnavailable(answer.status())) return answer.status();
  if (metrics_ != nullptr) metrics_->CountRequest(Transport::kGateway, answer.status().code());
  if (!answer.ok()) return frames::Append(frames::Failure::Of(answer.status()), header.tag, out);
  progress.changed = progress.changed || !(std::holds_alternative<OrderCheck>(request_) ||
                                           std::holds_alternative<frames::Locate>(request_));
  return frames::Append(*answer, header.tag, out);
}

absl::Status FrameHandler::Greet(const frames::Hello& hello) {
  PLIMSOLL_ASSIGN(std::shared_ptr<Caller> caller, gate_.Identify(hello.token));
  PLIMSOLL_TRY(caller->CheckRole(kTraders));
  caller_ = std::move(caller);
  if (hello.silence_milliseconds > 0) {
    silence_ = std::chrono::milliseconds(
        std::clamp(hello.silence_milliseconds, kShortestSilence, kLongestSilence));
  }
  return absl::OkStatus();
}

absl::StatusOr<frames::Body> FrameHandler::Locate(const AccountId& account) const {
  if (membership_ == nullptr) return frames::Location();
  const ClusterMap map = membership_->Locate({&account, 1}, *caller_);
  frames::Location location;
  const auto add = [&](const ClusterMap::Shard& shard) {
    for (const ServerPlace& place : shard.servers) {
      if (!place.gateway.empty() &&
          location.servers.size() + place.gateway.size() < frames::Location::kServersBytes)
        location.servers += (location.servers.empty() ? "" : ",") + place.gateway;
    }
  };
  const ClusterMap::Shard& home = map.shards[map.homes.front().shard];
  location.primary = home.primary.gateway;
  add(home);
  for (const ClusterMap::Shard& shard : map.shards) {
    if (&shard != &home) add(shard);
  }
  // An empty one would say that the server stands alone.
  if (location.servers.empty()) return absl::UnavailableError("this server is still joining");
  return location;
}

absl::StatusOr<frames::Body> FrameHandler::Run(Figures figures) {
  if (const auto* locate = std::get_if<frames::Locate>(&request_)) return Locate(locate->account);
  if (membership_ != nullptr) PLIMSOLL_TRY(membership_->CheckServing());
  if (const auto* check = std::get_if<OrderCheck>(&request_))
    return BodyOf(metrics_, Step::kCheck, [&] { return book_.CheckOrder(check->order, figures); });
  const ActingAs acting(caller_->token().name);
  if (const auto* order = std::get_if<Order>(&request_))
    return BodyOf(metrics_, Step::kPlace, [&] { return book_.PlaceOrder(*order, figures); });
  if (const auto* amendment = std::get_if<Amendment>(&request_))
    return BodyOf(metrics_, Step::kAmend, [&] { return book_.AmendOrder(*amendment, figures); });
  if (const auto* cancellation = std::get_if<Cancellation>(&request_))
    return BodyOf(metrics_, Step::kCancel, [&] { return book_.CancelOrder(*cancellation); });
  if (const auto* fill = std::get_if<Fill>(&request_))
    return BodyOf(metrics_, Step::kFill, [&] { return book_.FillOrder(*fill); });
  return BadInput("kind: {} is not a command", request_.index() + 1);
}

}  // namespace plimsoll
