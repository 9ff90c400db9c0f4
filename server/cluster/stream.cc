#include "plimsoll/server/cluster/stream.h"

#include <algorithm>
#include <thread>

#include "plimsoll/server/cluster/jetstream.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

using jetstream::MemberOf;
using jetstream::NumberOf;

constexpr std::chrono::seconds kCreateTimeout{3};
constexpr std::chrono::milliseconds kPauseToRetry{50};
constexpr std::chrono::seconds kNotFoundTimeout{8};
// This is longer than a lease, since nobody asks about a refusal until the lease has run out.
constexpr std::chrono::seconds kRefusalStaysRecent{90};
constexpr std::string_view kDescription = "plimsoll format ";
uint64_t RingSlot(uint64_t generation) { return ((generation - 1) % Stream::kRingSize) + 1; }

// Generation 0 still says format 1, since its stream is just as that format made it.
std::string DescriptionOf(const Stream::Name& name, uint64_t generation) {
  return fmt::format("{}{}: {}", kDescription, generation == 0 ? 1 : 2, name.purpose);
}

std::string ConfigurationOf(const std::string& stream, const std::string& subject,
                            const std::string& description, size_t replicas, bool is_of_ring) {
  JsonWriter json(JsonWriter::Form::kOneLine);
  json.Field("name", stream);
  json.Field("description", description);
  json.Field("subjects", std::vector{subject});
  json.Field("storage", "file");
  json.Field("retention", "limits");
  json.Field("discard", "new");  // A full stream must refuse new messages, and not drop old ones.
  json.Field("num_replicas", replicas);
  json.Field("deny_delete", true);
  json.Field("allow_direct", true);
  json.Field("allow_rollup_hdrs", is_of_ring);
  return json.Finish();
}

absl::Status CheckConfiguration(const JsonValue& about, const Stream::Name& name,
                                uint64_t generation) {
  const JsonValue& configuration = MemberOf(about, "config");
  const std::string& said = MemberOf(configuration, "description").text;
  if (said == DescriptionOf(name, generation)) {
    if (NumberOf(configuration, "max_age") == 0) return absl::OkStatus();
    return absl::FailedPreconditionError(
        "has a max_age, and so would drop records that are still needed");
  }
  const size_t colon = said.find(':');
  const int format =
      said.starts_with(kDescription)
          ? ParseDigits(said.substr(kDescription.size(), colon - kDescription.size())).value_or(0)
          : 0;
  if (format > Stream::kFormat)
    return absl::FailedPreconditionError(
        fmt::format("is in format {}, and this release reads up to {}", format, Stream::kFormat));
  return absl::FailedPreconditionError(fmt::format("is not {}, but {}", name.purpose, Quote(said)));
}

bool IsTransient(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsResourceExhausted(status) ||
         absl::IsAborted(status);
}

}  // namespace

absl::StatusOr<std::unique_ptr<Stream>> Stream::Connect(const NatsOptions& options, Name name,
                                                        CrossCheck cross_check) {
  PLIMSOLL_ASSIGN(std::unique_ptr<Bus> bus, Bus::Open(options));
  return std::make_unique<Stream>(std::move(bus), std::move(name), cross_check);
}

std::string Stream::NameOf(uint64_t generation) const {
  // A shard's name has no capitals, so this cannot be another shard's stream.
  return generation == 0 ? name_.stream : fmt::format("{}_R{}", name_.stream, RingSlot(generation));
}

std::string Stream::SubjectOf(uint64_t generation) const {
  return generation == 0 ? name_.subject
                         : fmt::format("{}.{}", name_.subject, RingSlot(generation));
}

absl::Status Stream::Retry(uint64_t generation, Timeout timeout,
                           absl::FunctionRef<absl::Status()> attempt) {
  const SteadyClock::time_point deadline = SteadyClock::now() + timeout;
  std::optional<SteadyClock::time_point> missing_since;
  bool met_outage = false;
  for (;; std::this_thread::sleep_for(kPauseToRetry)) {
    absl::Status status = At("the stream " + NameOf(generation), attempt());
    const SteadyClock::time_point now = SteadyClock::now();
    if (absl::IsNotFound(status)) {
      missing_since = missing_since.value_or(now);
      if (now >= *missing_since + kNotFoundTimeout) return status;
      if (now >= deadline) return met_outage ? absl::UnavailableError(status.message()) : status;
      continue;
    }
    if (!IsTransient(status)) return status;
    // The next NATS server to answer may itself have only just started.
    met_outage = true;
    missing_since.reset();
    if (absl::IsUnavailable(status)) SwitchServer().IgnoreError();
    if (now >= deadline) return absl::UnavailableError(status.message());
  }
}

absl::Status Stream::Make(uint64_t generation, size_t replicas, Timeout timeout) {
  const std::string stream = NameOf(generation);
  return Retry(generation, timeout, [&] {
    absl::StatusOr<JsonValue> about = jetstream::Ask(*bus_, "INFO." + stream);
    if (absl::IsNotFound(about.status())) {
      about = jetstream::Ask(
          *bus_, "CREATE." + stream,
          ConfigurationOf(stream, SubjectOf(generation), DescriptionOf(name_, generation), replicas,
                          generation > 0),
          kCreateTimeout);
      if (MessageOf(about.status()).find("non-clustered") != std::string_view::npos)
        return BadInput("needs {} NATS servers in a cluster; see --nats-replicas", replicas);
    }
    PLIMSOLL_TRY(about.status());
    return CheckConfiguration(*about, name_, generation);
  });
}

absl::StatusOr<Stream::Extent> Stream::Inspect(uint64_t generation, Timeout timeout) {
  Extent extent;
  PLIMSOLL_TRY(Retry(generation, timeout, [&] {
    PLIMSOLL_ASSIGN(const JsonValue about, jetstream::Ask(*bus_, "INFO." + NameOf(generation)));
    PLIMSOLL_TRY(CheckConfiguration(about, name_, generation));
    // While a stream has no leader, any copy answers, and that copy may lag.
    const JsonValue& cluster = MemberOf(about, "cluster");
    if (cluster.kind == JsonValue::Kind::kObject && MemberOf(cluster, "leader").text.empty())
      return absl::UnavailableError("has no leader");
    const JsonValue& state = MemberOf(about, "state");
    const uint64_t start = StartOfGeneration(generation);
    extent = {start + std::max<uint64_t>(1, NumberOf(state, "first_seq")),
              start + NumberOf(state, "last_seq"),
              NumberOf(MemberOf(about, "config"), "num_replicas")};
    return absl::OkStatus();
  }));
  return extent;
}

// This uses a rollup and not a purge. A rollup is a message, so a NATS server that replays it
// deletes only what came before it.
absl::Status Stream::Empty(uint64_t last, std::string_view marker) {
  const uint64_t generation = GenerationOf(last);
  const Bus::Headers headers = {
      {"Nats-Rollup", "all"},
      {"Nats-Expected-Last-Subject-Sequence", std::to_string(SequenceInStream(last))}};
  return Retry(generation, {}, [&] {
    return jetstream::AnswerIn(
               bus_->Ask(SubjectOf(generation), marker, jetstream::kRequestTimeout, headers))
        .status();
  });
}

absl::Status Stream::EmptyGenerationZero() {
  PLIMSOLL_ASSIGN(const Extent held, Inspect(0, {}));
  if (held.first > held.last) return absl::OkStatus();
  return Retry(0, {}, [&] { return jetstream::Ask(*bus_, "PURGE." + NameOf(0)).status(); });
}

absl::StatusOr<uint64_t> Stream::PositionIn(uint64_t generation,
                                            const absl::StatusOr<Bus::Reply>& reply) {
  const absl::StatusOr<JsonValue> answer = jetstream::AnswerIn(reply);
  if (!answer.ok() && !absl::IsUnavailable(answer.status())) {
    const std::scoped_lock lock(refusal_mutex_);
    refusal_ = At("the stream " + NameOf(generation), answer.status());
    refused_at_ = SteadyClock::now();
  }
  PLIMSOLL_TRY(answer.status());
  const uint64_t sequence = NumberOf(*answer, "seq");
  if (sequence == 0) return absl::UnavailableError("JetStream gave no position");
  return StartOfGeneration(generation) + sequence;
}

absl::Status Stream::TakeRefusal() {
  const std::scoped_lock lock(refusal_mutex_);
  return SteadyClock::now() < refused_at_ + kRefusalStaysRecent ? std::exchange(refusal_, {})
                                                                : absl::OkStatus();
}

absl::Status Stream::Publish(uint64_t generation, std::string_view bytes, Stored stored) {
  return bus_->Send(SubjectOf(generation), bytes,
                    [this, generation, stored = std::move(stored)](Bus::Reply reply) {
                      stored(PositionIn(generation, std::move(reply)));
                    });
}

absl::StatusOr<uint64_t> Stream::Append(uint64_t generation, std::string_view bytes,
                                        Timeout timeout) {
  uint64_t position = 0;
  PLIMSOLL_TRY(Retry(generation, timeout, [&] {
    PLIMSOLL_ASSIGN(position, PositionIn(generation, bus_->Ask(SubjectOf(generation), bytes,
                                                               jetstream::kRequestTimeout)));
    return absl::OkStatus();
  }));
  return position;
}

absl::StatusOr<std::vector<std::string>> Stream::Read(uint64_t first, size_t most) {
  NatsCopies copies(*bus_, NameOf(GenerationOf(first)));
  return reader_.Read(copies, first, most);
}

absl::Status Stream::ReadAll(uint64_t first, uint64_t last, size_t at_once, Timeout timeout,
                             absl::FunctionRef<absl::Status(std::string_view)> take) {
  while (first <= last) {
    std::vector<std::string> messages;
    PLIMSOLL_TRY(Retry(GenerationOf(first), timeout, [&] {
      // The copy that answers may be a moment behind the one that acknowledged it.
      const SteadyClock::time_point end = SteadyClock::now() + jetstream::kRequestTimeout;
      for (int tries = 0; messages.empty(); ++tries) {
        if (tries == 20 || SteadyClock::now() >= end)
          return absl::UnavailableError(fmt::format("has no message {}", SequenceInStream(first)));
        std::this_thread::sleep_for(std::chrono::milliseconds(tries));
        PLIMSOLL_ASSIGN(messages, Read(first, std::min<uint64_t>(at_once, last - first + 1)));
      }
      return absl::OkStatus();
    }));
    for (const std::string& message : messages) PLIMSOLL_TRY(take(message));
    first += messages.size();
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
