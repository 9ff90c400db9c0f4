#include <google/protobuf/text_format.h>

#include <sstream>

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/server/api/gateway/frame_handler.h"
#include "plimsoll/server/api/grpc/services.h"
#include "plimsoll/server/api/http/http_handler.h"
#include "plimsoll/server/common/address.h"
#include "plimsoll/server/frames/ring.h"
#include "plimsoll/server/journal/audit.h"
#include "plimsoll/server/journal/backup.h"
#include "plimsoll/server/json/json_reader.h"
#include "plimsoll/tests/fuzz/memory_file.h"
#include "plimsoll/tests/fuzz/raw_call.h"
#include "plimsoll/tests/fuzz/small_book.h"
#include "plimsoll/tests/fuzz/targets.h"

namespace plimsoll::fuzz {
namespace {

void ReadAsRecord(std::string_view bytes) {
  const absl::StatusOr<JournalRecord> record = DecodeRecord(bytes);
  if (!record.ok()) return;
  std::string again;
  EncodeRecord(record->caller, record->change, again);
  AppendTime(record->time, again);
  const absl::StatusOr<JournalRecord> second = DecodeRecord(again);
  PLIMSOLL_CHECK(second.ok());
  std::string third;
  EncodeRecord(second->caller, second->change, third);
  PLIMSOLL_CHECK(again.starts_with(third));
}

using Calls = std::vector<std::pair<const google::protobuf::MethodDescriptor*, std::string>>;

Calls CallsInBytes(std::string_view bytes) {
  static const auto methods = EveryMethod();
  Calls calls;
  while (bytes.size() >= 2) {
    const std::string_view message = bytes.substr(2, static_cast<unsigned char>(bytes[1]));
    calls.emplace_back(methods[static_cast<unsigned char>(bytes[0]) % methods.size()], message);
    bytes.remove_prefix(2 + message.size());
  }
  return calls;
}

// A changed digit is still a message here, so this reaches deeper.
Calls CallsInText(std::string_view text) {
  static const auto methods = EveryMethod();
  const google::protobuf::LogSilencer quiet;
  Calls calls;
  std::istringstream lines{std::string(text)};
  for (std::string name, rest; lines >> name && std::getline(lines, rest);) {
    for (const google::protobuf::MethodDescriptor* method : methods) {
      if (method->name() != name) continue;
      const std::unique_ptr<google::protobuf::Message> message(
          google::protobuf::MessageFactory::generated_factory()
              ->GetPrototype(method->input_type())
              ->New());
      if (google::protobuf::TextFormat::ParseFromString(rest, message.get()))
        calls.emplace_back(method, message->SerializeAsString());
    }
  }
  return calls;
}

// The services, with no network, on a book that can be replaced.
struct InProcess {
  InProcess() {
    grpc::ServerBuilder builder;
    for (const auto& service : services) builder.RegisterService(service.get());
    server = builder.BuildAndStart();
    channel = server->InProcessChannel({});
  }

  SmallBook small;
  Authenticator authenticator{{}, nullptr};
  GrpcDispatcher dispatcher{{small.book(), authenticator}};
  std::vector<std::unique_ptr<grpc::Service>> services = NewServices(dispatcher);
  std::unique_ptr<grpc::Server> server;
  std::shared_ptr<grpc::Channel> channel;
};

}  // namespace

void Stored(std::string_view bytes) {
  ReadAsRecord(bytes);
  if (const absl::StatusOr<BookState> state = DecodeState(bytes); state.ok()) {
    const absl::StatusOr<BookState> again = DecodeState(EncodeState(*state));
    PLIMSOLL_CHECK(again.ok() && StateHash(*again) == StateHash(*state));
  }
  DecodeMark(bytes).IgnoreError();
  // A dry run's holdings come back through a caller's hands.
  if (const absl::StatusOr<MovedHoldings> moved = DecodeHoldings(bytes); moved.ok()) {
    static auto* const small = new SmallBook();
    TryReceiving(small->book(), AccountId("A"), *moved, /*force=*/false).IgnoreError();
  }
  HeadFile::Read(MemoryFile(bytes).path()).IgnoreError();
  std::istringstream backup{std::string(bytes)};
  ReadBackup(backup, [](std::string_view /*key*/, std::string_view /*value*/) {
    return absl::OkStatus();
  }).IgnoreError();
}

void Tokens(std::string_view bytes) {
  if (const absl::StatusOr<Address> address = Address::Parse(bytes); address.ok()) {
    PLIMSOLL_CHECK(Address::Parse(address->ToString()).value().BareHost() == address->BareHost());
  }
  const absl::StatusOr<std::vector<Token>> tokens = ParseTokens(bytes, "tokens");
  if (!tokens.ok()) return;
  const absl::StatusOr<std::vector<Token>> again = ParseTokens(TokensText(*tokens), "tokens");
  PLIMSOLL_CHECK(again.ok() && again->size() == tokens->size());
  for (size_t i = 0; i < tokens->size(); ++i) {
    const Token& before = (*tokens)[i];
    const Token& after = (*again)[i];
    PLIMSOLL_CHECK(after.name == before.name && after.codes == before.codes &&
                   after.member == before.member &&
                   after.revoked.empty() == before.revoked.empty());
  }
}

void Frames(std::string_view bytes) {
  static auto* const small = new SmallBook();
  small->Reset();
  Authenticator authenticator({}, nullptr);
  FrameHandler handler({small->book(), authenticator});
  std::string answers;
  // In two parts, as a network may cut it.
  const FrameHandler::Progress first = handler.Take(bytes.substr(0, bytes.size() / 2), answers);
  if (!first.ends) handler.Take(bytes.substr(first.used), answers);
  for (std::string_view rest = answers; !rest.empty();) {
    const frames::Header header = frames::ReadHeader(rest).value();
    frames::Body answer;
    PLIMSOLL_CHECK(frames::ReadBody(header, rest.substr(0, header.size), answer).ok());
    rest.remove_prefix(header.size);
  }
  small->CheckThatItWouldRestart();
}

// Each step is a byte for its kind, and three for a number.
void Rings(std::string_view bytes) {
  const auto ring = std::make_unique<Ring>();
  for (size_t i = 0; i < Ring::kBytes; i += 64) ring->bytes[i] = static_cast<char>(i / 64);
  RingReader reader(*ring);
  RingWriter writer(*ring);
  uint64_t read = 0;
  for (; bytes.size() >= 4; bytes.remove_prefix(4)) {
    uint32_t step = 0;
    std::memcpy(&step, bytes.data(), sizeof(step));
    const uint64_t number = step >> 8U;
    std::atomic<uint64_t>& position = (step & 8U) != 0 ? ring->read : ring->written;
    std::string room((step & 4U) != 0 ? number % (2 * Ring::kBytes) : 0, 'x');
    if ((step & 7U) < 2) position += (step & 1U) != 0 ? number : -number;
    if ((step & 7U) == 2) position = number << (step >> 4U & 15U) * 3;
    if ((step & 7U) == 4)
      PLIMSOLL_CHECK(writer.Write(room).value_or(0) <= std::min(room.size(), Ring::kBytes));
    if ((step & 7U) < 5) continue;
    const uint64_t claimed = ring->written - read;
    const std::optional<size_t> got = reader.Read(room);
    PLIMSOLL_CHECK(got == (claimed > Ring::kBytes ? std::nullopt
                                                  : std::optional(std::min(claimed, room.size()))));
    for (size_t i = 0; i < got.value_or(0); i += 61)
      PLIMSOLL_CHECK(room[i] == ring->bytes[(read + i) % Ring::kBytes]);
    read += got.value_or(0);
  }
}

void Http(std::string_view bytes) {
  static auto* const small = new SmallBook();  // no route changes it
  static auto* const feed = new LimitFeed(small->book(), {}, true);
  static auto* const authenticator = new Authenticator({}, nullptr);
  static const HttpHandler handler(
      {small->book(), *authenticator, nullptr, new Metrics(), nullptr, feed},
      {.page = {{"index.html", "x"}}}, false);
  // In two parts, as a network may cut it.
  std::string received(bytes.substr(0, bytes.size() / 2));
  RequestReader reader;
  absl::StatusOr<std::optional<HttpRequest>> taken = reader.Take(received);
  if (taken.ok() && !*taken) taken = reader.Take(received.append(bytes.substr(bytes.size() / 2)));
  const std::optional<HttpRequest> request = taken.value_or(std::nullopt);
  if (!request) return;
  const HttpResponse response = handler.Answer(*request);
  PLIMSOLL_CHECK(response.status != 500 && IsUtf8(response.body) && IsUtf8(HeadOf(response, true)));
  if (response.more) PLIMSOLL_CHECK(ParseJson(response.more()).ok());
}

void Requests(std::string_view bytes) {
  static auto* const served = new InProcess();
  served->small.Reset();
  for (const auto& [method, message] :
       bytes.starts_with('#') ? CallsInText(bytes) : CallsInBytes(bytes)) {
    if (method->name() == "WatchShifts") continue;  // it never ends
    const grpc::Status status = RawCall(*served->channel, PathOf(*method)).Send(message).Finish();
    // That is how gRPC reports a handler that threw.
    PLIMSOLL_CHECK(status.error_code() != grpc::UNKNOWN);
  }
  served->small.CheckThatItWouldRestart();
}

}  // namespace plimsoll::fuzz
