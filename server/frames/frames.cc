#include "plimsoll/server/frames/frames.h"

#include <algorithm>
#include <array>

#include "plimsoll/server/frames/compact_order.h"

namespace plimsoll::frames {
namespace {

constexpr size_t kTokenBytes = 256;
constexpr size_t kNameBytes = 32;
constexpr size_t kInstrumentBytes = 64;
constexpr size_t kMessageBytes = 508;
constexpr uint16_t kDecisionOnly = 1;
constexpr size_t kKinds = std::variant_size_v<Body>;
constexpr size_t kCheckKind = 5;
constexpr size_t kPlaceKind = 6;
static_assert(std::is_same_v<std::variant_alternative_t<kCheckKind - 1, Body>, OrderCheck> &&
              std::is_same_v<std::variant_alternative_t<kPlaceKind - 1, Body>, Order>);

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

constexpr size_t RoomFor(std::string_view name_field) {
  return name_field == "instrument" ? kInstrumentBytes : kNameBytes;
}

template <size_t kSlot>
void LaySlot(auto& io, auto& value) {
  constexpr std::string_view kName = kDealSlots[kSlot];
  if constexpr (kName == "unsettled_from") {
    io.ShortDay(kName, value);
  } else if constexpr (Is<std::remove_reference_t<decltype(value)>, std::string>) {
    io.Text(kName, RoomFor(kName), value);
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
#define PLIMSOLL_REFUSE_IF_SET(type, name)                                            \
  if constexpr (!HasSlot(#name)) {                                                    \
    if (IsSet(deal.name)) writer.Fail(#name, "has no place in a frame of version 1"); \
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
  io("flag", result.flag);
  io.Unused(5);
  io("value", result.value);
  io("limit", result.limit);
}

void Lay(auto& io, Is<Locate> auto& locate) { io.Text("account", kLongestId, locate.account); }

void Lay(auto& io, Is<Location> auto& location) {
  io.Text("primary", Location::kPrimaryBytes, location.primary);
  io.Text("servers", Location::kServersBytes, location.servers);
}

void Lay(auto& io, Is<SessionTerms> auto& session) {
  io("cancel_on_disconnect", session.cancel_on_disconnect);
  io.Unused(7);
  io.Text("session", kLongestId, session.name);
}

template <size_t kIndex = 0>
void MakeEmpty(size_t index, Body& out) {
  if (index == kIndex) {
    out.emplace<kIndex>();
  } else if constexpr (kIndex + 1 < kKinds) {
    MakeEmpty<kIndex + 1>(index, out);
  }
}

size_t BytesOfName(const std::string& name) { return name.size(); }
size_t BytesOfName(const auto& /*other_field*/) { return 0; }

bool FitsVersion1(const Deal& deal) {
  bool fits = true;
#define PLIMSOLL_NOTE_MISFIT(type, name)                     \
  if constexpr (!HasSlot(#name)) {                           \
    fits = fits && !IsSet(deal.name);                        \
  } else {                                                   \
    fits = fits && BytesOfName(deal.name) <= RoomFor(#name); \
  }
  PLIMSOLL_DEAL_FIELDS(PLIMSOLL_NOTE_MISFIT)
#undef PLIMSOLL_NOTE_MISFIT
  return fits;
}

// Returns the order in a check or a placing, and null for any other message.
template <typename AnyBody>
auto* OrderIn(AnyBody& body) {
  auto* check = std::get_if<OrderCheck>(&body);
  return check != nullptr ? &check->order : std::get_if<Order>(&body);
}

OrderUse UseOf(const Body& body) {
  return std::holds_alternative<Order>(body) ? OrderUse::kPlace : OrderUse::kCheck;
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
  const auto version = static_cast<FrameVersion>(header.version);
  if (version != FrameVersion::kFixedSize && version != FrameVersion::kCompact)
    return BadInput("version: is {}, and only 1 and 2 are spoken here", header.version);
  if (header.kind == 0 || header.kind > kKinds) return BadInput("kind: {} is unknown", header.kind);
  if (version == FrameVersion::kCompact &&
      (header.kind == kCheckKind || header.kind == kPlaceKind)) {
    if (header.size < kHeaderBytes || header.size > kLargestCompactFrame) {
      return BadInput("size: is {}, and must be from {} to {}", header.size, kHeaderBytes,
                      kLargestCompactFrame);
    }
  } else if (header.size != SizeOf(header.kind)) {
    return BadInput("size: is {}, and a frame of kind {} has {}", header.size, header.kind,
                    SizeOf(header.kind));
  }
  if (header.flags > kDecisionOnly)
    return BadInput("flags: {} has one that is unknown", header.flags);
  return Header{header.size, header.kind,
                header.flags == kDecisionOnly ? Figures::kDecision : Figures::kAll, header.tag,
                version};
}

absl::Status ReadBody(const Header& header, std::string_view frame, Body& out) {
  MakeEmpty(header.kind - 1, out);
  FieldReader reader(frame.substr(kHeaderBytes));
  if (Order* order = OrderIn(out); order != nullptr && header.version == FrameVersion::kCompact) {
    ReadCompact(reader, UseOf(out), *order);
  } else {
    std::visit([&](auto& message) { Lay(reader, message); }, out);
  }
  return reader.status();
}

absl::Status Append(const Body& body, uint64_t tag, std::string& out, Figures figures) {
  const Order* order = OrderIn(body);
  const bool fits = order == nullptr || (FitsVersion1(order->deal) &&
                                         !(order->good_until && UseOf(body) == OrderUse::kPlace));
  return AppendIn(fits ? FrameVersion::kFixedSize : FrameVersion::kCompact, body, tag, out,
                  figures);
}

absl::Status AppendIn(FrameVersion version, const Body& body, uint64_t tag, std::string& out,
                      Figures figures) {
  const size_t start = out.size();
  FieldWriter writer(out);
  writer.Unused(kHeaderBytes);
  if (const auto* placed = std::get_if<Order>(&body)) {
    if (!placed->session.empty())
      writer.Fail("session", "is named by the connection, and not by an order");
    if (placed->good_until && version != FrameVersion::kCompact)
      writer.Fail("good_until", "has no place in a frame of version 1");
  }
  if (const Order* order = OrderIn(body); order != nullptr && version == FrameVersion::kCompact) {
    WriteCompact(*order, UseOf(body), writer);
  } else {
    std::visit([&](const auto& message) { Lay(writer, message); }, body);
  }
  const WireHeader header{static_cast<uint32_t>(out.size() - start), static_cast<uint8_t>(version),
                          static_cast<uint8_t>(body.index() + 1),
                          figures == Figures::kDecision ? kDecisionOnly : uint16_t{0}, tag};
  std::memcpy(&out[start], &header, sizeof(header));
  if (!writer.status().ok()) out.resize(start);
  return writer.status();
}

}  // namespace plimsoll::frames
