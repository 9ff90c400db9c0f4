#include "plimsoll/server/frames/frames.h"

#include <algorithm>
#include <array>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/server/frames/fields.h"

namespace plimsoll::frames {
namespace {

constexpr size_t kTokenBytes = 256;
constexpr size_t kNameBytes = 32;
constexpr size_t kInstrumentBytes = 64;
constexpr size_t kMessageBytes = 508;
constexpr uint16_t kDecisionOnly = 1;
constexpr size_t kKinds = std::variant_size_v<Body>;

struct WireHeader {
  uint32_t size;
  uint8_t version;
  uint8_t kind;
  uint16_t flags;
  uint64_t tag;
};
static_assert(sizeof(WireHeader) == kHeaderBytes);

template <typename Message, typename Kind>
concept Is = std::is_same_v<std::remove_const_t<Message>, Kind>;

// Each Lay gives a message's layout once. `io` is a FieldReader or a FieldWriter.

void Lay(auto& io, Is<Hello> auto& hello) {
  io.Plain(hello.silence_milliseconds);
  io.Unused(4);
  io.Text("token", kTokenBytes, hello.token);
}

void Lay(auto& io, Is<Welcome> auto& welcome) {
  io.Plain(welcome.silence_milliseconds);
  io.Unused(4);
}

void Lay(auto& /*io*/, Is<Heartbeat> auto& /*heartbeat*/) {}

void Lay(auto& io, Is<Failure> auto& failure) {
  io.Plain(failure.code);
  io.Text("message", kMessageBytes, failure.message);
}

// The fields of a deal that a version 1 frame has room for, in their order there. This is frozen.
// A field's type, and so its encoding, comes from the engine's list of a deal's fields.
constexpr auto kDealSlots = std::to_array<std::string_view>(
    {"product",        "side",       "day_count", "roll",        "type",
     "unsettled_from", "start",      "end",       "frequency",   "notional",
     "quantity",       "rate",       "price",     "spread",      "margin",
     "other_notional", "other_rate", "far_price", "strike",      "currency",
     "other_currency", "csa",        "index",     "other_index", "instrument"});

constexpr bool HasSlot(std::string_view field) {
  return std::find(kDealSlots.begin(), kDealSlots.end(), field) != kDealSlots.end();
}

template <size_t kSlot>
void LaySlot(auto& io, auto& value) {
  constexpr std::string_view kName = kDealSlots[kSlot];
  if constexpr (kName == "unsettled_from") {
    io.ShortDay(kName, value);
  } else if constexpr (Is<std::remove_reference_t<decltype(value)>, std::string>) {
    io.Text(kName, kName == "instrument" ? kInstrumentBytes : kNameBytes, value);
  } else {
    io(kName, value);
  }
}

template <size_t kSlot>
auto& FieldInSlot(auto& deal) {
#define PLIMSOLL_RETURN_IF_IN_SLOT(type, name) \
  if constexpr (kDealSlots[kSlot] == #name) return deal.name;
  PLIMSOLL_DEAL_FIELDS(PLIMSOLL_RETURN_IF_IN_SLOT)
#undef PLIMSOLL_RETURN_IF_IN_SLOT
}

// A field that is newer than the frame must not be dropped, since that would change the deal.
void RefuseFieldsWithoutSlot([[maybe_unused]] FieldWriter& writer,
                             [[maybe_unused]] const Deal& deal) {
#define PLIMSOLL_REFUSE_IF_SET(type, name)                                                         \
  if constexpr (!HasSlot(#name)) {                                                                 \
    if (IsSet(deal.name)) writer.Fail(#name, "has no place in a frame; send this deal over gRPC"); \
  }
  PLIMSOLL_DEAL_FIELDS(PLIMSOLL_REFUSE_IF_SET)
#undef PLIMSOLL_REFUSE_IF_SET
}

void Lay(auto& io, Is<Deal> auto& deal) {
  [&]<size_t... kSlots>(std::index_sequence<kSlots...> /*slots*/) {
    (LaySlot<kSlots>(io, FieldInSlot<kSlots>(deal)), ...);
  }(std::make_index_sequence<kDealSlots.size()>());
  if constexpr (std::is_same_v<decltype(io), FieldWriter&>) RefuseFieldsWithoutSlot(io, deal);
}

void LayIds(auto& io, auto& command) {
  io.Text("account", kLongestId, command.account);
  io.Text("id", kLongestId, command.id);
  if constexpr (requires { command.order; }) io.Text("order_id", kLongestId, command.order);
}

void Lay(auto& io, Is<OrderCheck> auto& check) {
  io.Text("account", kLongestId, check.order.account);
  Lay(io, check.order.deal);
}

void Lay(auto& io, Is<Order> auto& order) {
  LayIds(io, order);
  Lay(io, order.deal);
}

void Lay(auto& io, Is<Cancellation> auto& cancellation) { LayIds(io, cancellation); }

template <typename Change>
  requires Is<Change, Amendment> || Is<Change, Fill>
void Lay(auto& io, Change& change) {
  LayIds(io, change);
  io("notional", change.notional);
  io("price", change.price);
}

void Lay(auto& io, Is<Decision> auto& decision) {
  io.Plain(decision.market_version);
  io("repeated", decision.repeated);
  io("accepted", decision.accepted);
  io("reason", decision.reason);
  io.Unused(5);
  io("limit_after", decision.limit_after);
  io("reserved", decision.reserved);
  io("limit_if_filled", decision.limit_if_filled);
  io("standalone", decision.standalone);
}

void Lay(auto& io, Is<CancelResult> auto& result) {
  io.Plain(result.market_version);
  io("repeated", result.repeated);
  io.Unused(7);
  io("cancelled_notional", result.cancelled_notional);
  io("limit", result.limit);
}

void Lay(auto& io, Is<TradeResult> auto& result) {
  io.Plain(result.market_version);
  io("repeated", result.repeated);
  io("margin_call", result.margin_call);
  io.Unused(6);
  io("value", result.value);
  io("limit", result.limit);
}

void Lay(auto& io, Is<Locate> auto& locate) { io.Text("account", kLongestId, locate.account); }

void Lay(auto& io, Is<Location> auto& location) {
  io.Text("primary", Location::kPrimaryBytes, location.primary);
  io.Text("servers", Location::kServersBytes, location.servers);
}

template <size_t kIndex = 0>
void MakeEmpty(size_t index, Body& out) {
  if (index == kIndex) {
    out.emplace<kIndex>();
  } else if constexpr (kIndex + 1 < kKinds) {
    MakeEmpty<kIndex + 1>(index, out);
  }
}

size_t SizeOf(size_t kind) {
  static const std::array<size_t, kKinds> sizes = [] {
    std::array<size_t, kKinds> all{};
    for (size_t index = 0; index < kKinds; ++index) {
      Body body;
      MakeEmpty(index, body);
      std::string bytes;
      Append(body, 0, bytes).IgnoreError();
      all[index] = bytes.size();
    }
    return all;
  }();
  return sizes[kind - 1];
}

}  // namespace

Failure Failure::Of(const absl::Status& status) {
  return {static_cast<uint32_t>(status.code()),
          std::string(CutTo(MessageOf(status), kMessageBytes))};
}

absl::Status Failure::ToStatus() const {
  return {code == 0 ? absl::StatusCode::kUnknown : static_cast<absl::StatusCode>(code), message};
}

absl::StatusOr<Header> ReadHeader(std::string_view bytes) {
  WireHeader header{};
  FieldReader(bytes).Plain(header);
  if (header.version != kVersion)
    return BadInput("version: is {}, and only {} is spoken here", header.version, kVersion);
  if (header.kind == 0 || header.kind > kKinds) return BadInput("kind: {} is unknown", header.kind);
  if (header.size != SizeOf(header.kind))
    return BadInput("size: is {}, and a frame of kind {} has {}", header.size, header.kind,
                    SizeOf(header.kind));
  if (header.flags > kDecisionOnly)
    return BadInput("flags: {} has one that is unknown", header.flags);
  return Header{header.size, header.kind,
                header.flags == kDecisionOnly ? Figures::kDecision : Figures::kAll, header.tag};
}

absl::Status ReadBody(const Header& header, std::string_view frame, Body& out) {
  MakeEmpty(header.kind - 1, out);
  FieldReader reader(frame.substr(kHeaderBytes));
  std::visit([&](auto& message) { Lay(reader, message); }, out);
  return reader.status();
}

absl::Status Append(const Body& body, uint64_t tag, std::string& out, Figures figures) {
  const size_t start = out.size();
  FieldWriter writer(out);
  writer.Unused(kHeaderBytes);
  std::visit([&](const auto& message) { Lay(writer, message); }, body);
  const WireHeader header{static_cast<uint32_t>(out.size() - start), kVersion,
                          static_cast<uint8_t>(body.index() + 1),
                          figures == Figures::kDecision ? kDecisionOnly : uint16_t{0}, tag};
  std::memcpy(&out[start], &header, sizeof(header));
  if (!writer.status().ok()) out.resize(start);
  return writer.status();
}

}  // namespace plimsoll::frames
