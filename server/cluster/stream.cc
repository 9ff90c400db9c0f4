#include "plimsoll/server/cluster/stream.h"

#include <algorithm>
#include <charconv>
#include <condition_variable>
#include <thread>

#include "plimsoll/server/json/json_reader.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kAttempt{700};
constexpr std::chrono::seconds kAttemptToMake{3};
constexpr std::chrono::milliseconds kPauseToRetry{50};
constexpr std::string_view kDescription = "plimsoll format ";
constexpr uint64_t kStreamNotFound = 10'059;

const JsonValue& MemberOf(const JsonValue& object, std::string_view key) {
  static const JsonValue none;
  const auto found = std::ranges::find(object.members, key, &JsonValue::key);
  return found != object.members.end() ? *found : none;
}

uint64_t NumberOf(const JsonValue& object, std::string_view key) {
  const std::string& text = MemberOf(object, key).text;
  uint64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

// An answer of JetStream's, unless it is an error.
absl::StatusOr<JsonValue> AnswerIn(const absl::StatusOr<Bus::Reply>& reply) {
  PLIMSOLL_TRY(reply.status());
  if (reply->status != 0) return absl::UnavailableError("JetStream is off, or has no quorum");
  absl::StatusOr<JsonValue> answer = ParseJson(reply->bytes);
  if (!answer.ok()) return absl::UnavailableError("what answers is not JetStream");
  const JsonValue& error = MemberOf(*answer, "error");
  if (error.kind == JsonValue::Kind::kNull) return answer;
  const std::string message = "JetStream: " + Escape(MemberOf(error, "description").text);
  return NumberOf(error, "err_code") == kStreamNotFound ? absl::NotFoundError(message)
                                                        : absl::UnavailableError(message);
}

absl::StatusOr<uint64_t> PositionIn(const absl::StatusOr<Bus::Reply>& reply) {
  PLIMSOLL_ASSIGN(const JsonValue answer, AnswerIn(reply));
  const uint64_t position = NumberOf(answer, "seq");
  if (position == 0) return absl::UnavailableError("JetStream gave no position");
  return position;
}

std::string DescriptionOf(const Stream::Name& name) {
  return fmt::format("{}{}: {}", kDescription, Stream::kFormat, name.purpose);
}

std::string ConfigurationOf(const Stream::Name& name, size_t replicas) {
  JsonWriter json(JsonWriter::Form::kOneLine);
  json.Field("name", name.stream);
  json.Field("description", DescriptionOf(name));
  json.Field("subjects", std::vector{name.subject});
  json.Field("storage", "file");
  json.Field("retention", "limits");
  json.Field("discard", "new");  // a full stream must refuse, and not drop its oldest
  json.Field("num_replicas", replicas);
  json.Field("deny_delete", true);
  json.Field("allow_direct", true);
  return json.Finish();
}

absl::Status CheckConfiguration(const JsonValue& configuration, const Stream::Name& name) {
  const std::string& said = MemberOf(configuration, "description").text;
  if (said == DescriptionOf(name)) {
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

}  // namespace

absl::StatusOr<std::unique_ptr<Stream>> Stream::Open(const NatsOptions& options, Name name,
                                                     bool may_make) {
  PLIMSOLL_ASSIGN(std::unique_ptr<Bus> bus, Bus::Open(options));
  auto stream = std::make_unique<Stream>(std::move(bus), std::move(name));
  PLIMSOLL_TRY(stream->Persist(kPatienceAtStart,
                               [&] { return stream->Ensure(options.replicas, may_make); }));
  return stream;
}

absl::Status Stream::Ensure(size_t replicas, bool may_make) {
  absl::StatusOr<JsonValue> about =
      AnswerIn(bus_->Ask("$JS.API.STREAM.INFO." + name(), "", kAttempt));
  if (absl::IsNotFound(about.status()) && may_make) {
    about = AnswerIn(bus_->Ask("$JS.API.STREAM.CREATE." + name(), ConfigurationOf(name_, replicas),
                               kAttemptToMake));
    if (MessageOf(about.status()).find("non-clustered") != std::string_view::npos)
      return BadInput("needs {} NATS servers in a cluster; see --nats-replicas", replicas);
  }
  PLIMSOLL_TRY(about.status());
  return CheckConfiguration(MemberOf(*about, "config"), name_);
}

absl::Status Stream::Persist(SteadyClock::duration patience,
                             absl::FunctionRef<absl::Status()> attempt) {
  for (const auto deadline = SteadyClock::now() + patience;;
       std::this_thread::sleep_for(kPauseToRetry)) {
    const absl::Status status = attempt();
    if (absl::IsUnavailable(status)) MoveOn();
    if (!absl::IsUnavailable(status) || SteadyClock::now() >= deadline)
      return At("the stream " + name(), status);
  }
}

absl::Status Stream::Publish(std::string_view bytes, Stored stored) {
  return bus_->Send(name_.subject, bytes, [stored = std::move(stored)](Bus::Reply reply) {
    stored(PositionIn(std::move(reply)));
  });
}

absl::StatusOr<uint64_t> Stream::Append(std::string_view bytes, SteadyClock::duration patience) {
  uint64_t position = 0;
  PLIMSOLL_TRY(Persist(patience, [&] {
    PLIMSOLL_ASSIGN(position, PositionIn(bus_->Ask(name_.subject, bytes, kAttempt)));
    return absl::OkStatus();
  }));
  return position;
}

absl::StatusOr<uint64_t> Stream::LastPosition(SteadyClock::duration patience) {
  uint64_t last = 0;
  PLIMSOLL_TRY(Persist(patience, [&] {
    PLIMSOLL_ASSIGN(const JsonValue about,
                    AnswerIn(bus_->Ask("$JS.API.STREAM.INFO." + name(), "", kAttempt)));
    // With no leader any copy answers, and it may lag.
    const JsonValue& cluster = MemberOf(about, "cluster");
    if (cluster.kind == JsonValue::Kind::kObject && MemberOf(cluster, "leader").text.empty())
      return absl::UnavailableError("has no leader");
    last = NumberOf(MemberOf(about, "state"), "last_seq");
    return absl::OkStatus();
  }));
  return last;
}

absl::Status Stream::PurgeBefore(uint64_t position, SteadyClock::duration patience) {
  if (position <= 1) return absl::OkStatus();  // JetStream would take that for "all"
  return Persist(patience, [&] {
    return AnswerIn(bus_->Ask("$JS.API.STREAM.PURGE." + name(),
                              fmt::format(R"({{"seq":{}}})", position), kAttempt))
        .status();
  });
}

absl::StatusOr<std::vector<std::string>> Stream::Read(uint64_t first, size_t most) {
  struct Gathered {
    std::mutex mutex;
    std::condition_variable came;
    std::vector<std::optional<Bus::Reply>> replies;
  };
  const auto gathered = std::make_shared<Gathered>();
  gathered->replies.resize(most);
  const std::string subject = "$JS.API.DIRECT.GET." + name();
  for (size_t i = 0; i < most; ++i) {
    PLIMSOLL_TRY(bus_->Send(subject, fmt::format(R"({{"seq":{}}})", first + i),
                            [gathered, i](Bus::Reply reply) {
                              const std::scoped_lock lock(gathered->mutex);
                              gathered->replies[i] = std::move(reply);
                              gathered->came.notify_one();
                            }));
  }
  std::vector<std::string> messages;
  std::unique_lock lock(gathered->mutex);
  for (std::optional<Bus::Reply>& reply : gathered->replies) {
    gathered->came.wait_for(lock, kAttempt, [&] { return reply.has_value(); });
    const int status = reply ? reply->status : 408;
    if (status != 0 && status != 404 && messages.empty())
      return absl::UnavailableError("no copy of it answers");
    if (!reply || status != 0) break;
    messages.push_back(std::move(reply->bytes));
  }
  return messages;
}

absl::Status Stream::ReadAll(uint64_t first, uint64_t last, size_t at_once,
                             SteadyClock::duration patience,
                             absl::FunctionRef<absl::Status(std::string_view)> take) {
  while (first <= last) {
    std::vector<std::string> messages;
    PLIMSOLL_TRY(Persist(patience, [&] {
      // The nearest copy may be a moment behind the one that acknowledged it.
      for (int tries = 0; messages.empty(); ++tries) {
        if (tries == 20) return absl::UnavailableError(fmt::format("has no message {}", first));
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
