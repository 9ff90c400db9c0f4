#include "plimsoll/server/cluster/cut_off.h"

namespace plimsoll {
namespace {

CutOff Because(CutOffReason reason, const absl::Status& cause, std::string_view advice = "") {
  std::string detail(MessageOf(cause));
  // The error has a line for each NATS server, and the operator's log needs it on one line.
  for (size_t at = 0; (at = detail.find('\n', at)) != std::string::npos;)
    detail.replace(at, 1, "; ");
  return {reason, detail.append(advice)};
}

}  // namespace

CutOff Diagnose(Joined& joined, const Cursor& cursor) {
  const absl::Status refusal = joined.log->TakeRefusal();
  Stream& log = *joined.log_for_upkeep;
  if (const absl::Status reached = log.SwitchServer(); !reached.ok())
    return Because(CutOffReason::kUnreachable, reached);

  if (absl::IsResourceExhausted(refusal))
    return Because(CutOffReason::kFull, refusal,
                   ". JetStream is full; give it more disk or a higher limit");
  if (!refusal.ok()) return Because(CutOffReason::kRefused, refusal);

  const uint64_t generation = GenerationOf(cursor.position);
  const absl::StatusOr<Stream::Extent> held = log.Inspect(generation, {});
  if (absl::IsNotFound(held.status()))
    return Because(
        CutOffReason::kRefused, held.status(),
        ". If that lasts, NATS has lost its data; see `plimsoll rebuild` in docs/cluster.md");
  if (absl::IsUnavailable(held.status()))
    return Because(CutOffReason::kNoQuorum, held.status(),
                   ". Most NATS servers must be running, in touch, and below their max_file_store");
  if (!held.ok()) return Because(CutOffReason::kRefused, held.status());
  if (held->first <= cursor.position + 1) return {};
  return {
      CutOffReason::kGap,
      fmt::format("the stream {} begins at message {}, and this server needs {}. It waits for the "
                  "primary's next snapshot; if the shard has no primary, see docs/cluster.md",
                  log.NameOf(generation), SequenceInStream(held->first),
                  SequenceInStream(cursor.position + 1))};
}

}  // namespace plimsoll
