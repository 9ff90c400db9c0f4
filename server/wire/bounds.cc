#include "plimsoll/server/wire/bounds.h"

#include "plimsoll/server/wire/pages.h"

namespace plimsoll::wire {
namespace {

using BandMessages = google::protobuf::RepeatedPtrField<v1::Band>;

static_assert(v1::Bound_MAX == NamesOf(Bound{}).size());
static_assert(v1::ShiftKind_MAX == NamesOf(ShiftKind{}).size());
static_assert(v1::ShiftStage_MAX == NamesOf(ShiftStage{}).size());

void WriteBand(const Band& band, v1::Band* out) {
  Write(band.low, out->mutable_low());
  Write(band.high, out->mutable_high());
}

void WriteBands(const BandsByLevel& bands, BandMessages* out) {
  for (const Band& band : bands) WriteBand(band, out->Add());
}

absl::Status ReadBand(const v1::Band& message, Band& out) {
  PLIMSOLL_READ_FIELD(message, low, out.low);
  PLIMSOLL_READ_FIELD(message, high, out.high);
  return absl::OkStatus();
}

absl::Status ReadBands(const BandMessages& messages, BandsByLevel& out) {
  if (std::cmp_not_equal(messages.size(), out.size())) return BadInput("a range has three levels");
  for (size_t j = 0; j < out.size(); ++j) {
    PLIMSOLL_TRY(ReadBand(messages[static_cast<int>(j)], out[j]));
  }
  return absl::OkStatus();
}

absl::Status ReadTerm(const v1::TermCorridor& message, Corridors::Term& out) {
  out.days = message.days();
  PLIMSOLL_READ_FIELD(message, swap, out.swap);
  PLIMSOLL_READ_FIELD(message, swap_money, out.swap_money);
  PLIMSOLL_TRY(ReadBands(message.interest(), out.interest));
  PLIMSOLL_TRY(ReadBands(message.interest_money(), out.interest_money));
  return ReadBand(message.corridor(), out.corridor);
}

}  // namespace

void Write(const BaseMargin& margin, v1::BaseMargin* out) {
  out->set_instrument(margin.instrument);
  Write(margin.buy, out->mutable_buy());
  Write(margin.sell, out->mutable_sell());
  if (margin.synthetic) Write(*margin.synthetic, out->mutable_synthetic());
  Write(margin.settlement_price, out->mutable_settlement_price());
  if (margin.lower_limit) Write(*margin.lower_limit, out->mutable_lower_limit());
  if (margin.upper_limit) Write(*margin.upper_limit, out->mutable_upper_limit());
}

absl::Status Read(const v1::BaseMargin& message, BaseMargin& out) {
  out.instrument = message.instrument();
  PLIMSOLL_READ_FIELD(message, buy, out.buy);
  PLIMSOLL_READ_FIELD(message, sell, out.sell);
  PLIMSOLL_READ_FIELD(message, synthetic, out.synthetic);
  PLIMSOLL_READ_FIELD(message, settlement_price, out.settlement_price);
  PLIMSOLL_READ_FIELD(message, lower_limit, out.lower_limit);
  PLIMSOLL_READ_FIELD(message, upper_limit, out.upper_limit);
  return absl::OkStatus();
}

void Write(const Corridors& corridors, v1::Corridors* out) {
  out->set_commodity(corridors.commodity);
  Write(corridors.price, out->mutable_price());
  WriteBands(corridors.market, out->mutable_market());
  for (const Corridors::Term& term : corridors.terms) {
    v1::TermCorridor* message = out->add_terms();
    message->set_days(term.days);
    Write(term.swap, message->mutable_swap());
    Write(term.swap_money, message->mutable_swap_money());
    WriteBands(term.interest, message->mutable_interest());
    WriteBands(term.interest_money, message->mutable_interest_money());
    WriteBand(term.corridor, message->mutable_corridor());
  }
  for (const Corridors::Swap& swap : corridors.swaps) {
    v1::SwapCorridor* message = out->add_swaps();
    message->set_near_days(swap.near_days);
    message->set_far_days(swap.far_days);
    WriteBand(swap.corridor, message->mutable_corridor());
    WriteBand(swap.corridor_money, message->mutable_corridor_money());
  }
  out->set_market_version(corridors.market_version);
}

absl::Status Read(const v1::Corridors& message, Corridors& out) {
  out = {.commodity = message.commodity(), .market_version = message.market_version()};
  PLIMSOLL_READ_FIELD(message, price, out.price);
  for (const v1::TermCorridor& term : message.terms()) {
    PLIMSOLL_TRY(ReadTerm(term, out.terms.emplace_back()));
  }
  for (const v1::SwapCorridor& swap : message.swaps()) {
    out.swaps.push_back({swap.near_days(), swap.far_days()});
    PLIMSOLL_TRY(ReadBand(swap.corridor(), out.swaps.back().corridor));
    PLIMSOLL_TRY(ReadBand(swap.corridor_money(), out.swaps.back().corridor_money));
  }
  return ReadBands(message.market(), out.market);
}

void Write(const BestQuotes& quotes, v1::ReportQuotesRequest* out) {
  out->set_commodity(quotes.commodity);
  out->set_kind(ToWire<v1::ShiftKind>(std::optional(quotes.kind)));
  out->set_days(quotes.days);
  if (quotes.bid) Write(*quotes.bid, out->mutable_bid());
  if (quotes.offer) Write(*quotes.offer, out->mutable_offer());
}

absl::Status Read(const v1::ReportQuotesRequest& message, BestQuotes& out) {
  out = {.commodity = message.commodity(), .days = message.days()};
  PLIMSOLL_TRY(ReadEnum("kind", message.kind(), out.kind));
  PLIMSOLL_READ_FIELD(message, bid, out.bid);
  PLIMSOLL_READ_FIELD(message, offer, out.offer);
  return CheckAllKnown(message);
}

void Write(const Widening& widening, v1::WidenLimitRequest* out) {
  out->set_id(widening.id.text());
  out->set_future(widening.future);
  out->set_side(ToWire<v1::Bound>(std::optional(widening.side)));
  if (widening.limit) Write(*widening.limit, out->mutable_limit());
}

absl::Status Read(const v1::WidenLimitRequest& message, Widening& out) {
  out = {RequestId(message.id()), message.future()};
  PLIMSOLL_TRY(ReadEnum("side", message.side(), out.side));
  PLIMSOLL_READ_FIELD(message, limit, out.limit);
  return CheckAllKnown(message);
}

void Write(const WideningResult& result, v1::WidenLimitResponse* out) {
  Write(result.lower_limit, out->mutable_lower_limit());
  Write(result.upper_limit, out->mutable_upper_limit());
  Write(result.settlement_price, out->mutable_settlement_price());
  out->set_repeated(result.repeated);
  out->set_market_version(result.market_version);
}

absl::Status Read(const v1::WidenLimitResponse& message, WideningResult& out) {
  out = {.repeated = message.repeated(), .market_version = message.market_version()};
  PLIMSOLL_READ_FIELD(message, lower_limit, out.lower_limit);
  PLIMSOLL_READ_FIELD(message, upper_limit, out.upper_limit);
  PLIMSOLL_READ_FIELD(message, settlement_price, out.settlement_price);
  return absl::OkStatus();
}

void Write(const ShiftTarget& target, v1::ShiftTarget* out) {
  out->set_commodity(target.commodity);
  out->set_kind(ToWire<v1::ShiftKind>(std::optional(target.kind)));
  out->set_side(ToWire<v1::Bound>(std::optional(target.side)));
  out->set_days(target.days);
}

absl::Status Read(const v1::ShiftTarget& message, ShiftTarget& out) {
  out = {.commodity = message.commodity(), .days = message.days()};
  PLIMSOLL_TRY(ReadEnum("kind", message.kind(), out.kind));
  PLIMSOLL_TRY(ReadEnum("side", message.side(), out.side));
  return CheckAllKnown(message);
}

void Write(const BoundShift& shift, v1::ShiftBoundsRequest* out) {
  out->set_id(shift.id.text());
  Write(shift.target, out->mutable_target());
  if (shift.size) Write(*shift.size, out->mutable_size());
}

absl::Status Read(const v1::ShiftBoundsRequest& message, BoundShift& out) {
  out.id = RequestId(message.id());
  PLIMSOLL_TRY(At("target", Read(message.target(), out.target)));
  PLIMSOLL_READ_FIELD(message, size, out.size);
  return CheckAllKnown(message);
}

void Write(const ShiftEvent& event, v1::ShiftEvent* out) {
  out->set_sequence(event.sequence);
  out->set_stage(ToWire<v1::ShiftStage>(std::optional(event.stage)));
  Write(event.target, out->mutable_target());
  Write(event.size, out->mutable_size());
  out->set_market_version(event.market_version);
}

absl::Status Read(const v1::ShiftEvent& message, ShiftEvent& out) {
  out = {.sequence = message.sequence(), .market_version = message.market_version()};
  PLIMSOLL_TRY(ReadEnum("stage", message.stage(), out.stage));
  PLIMSOLL_READ_FIELD(message, size, out.size);
  return Read(message.target(), out.target);
}

void Write(const ShiftResult& result, v1::ShiftBoundsResponse* out) {
  Write(result.event, out->mutable_event());
  out->set_repeated(result.repeated);
}

absl::Status Read(const v1::ShiftBoundsResponse& message, ShiftResult& out) {
  out.repeated = message.repeated();
  return Read(message.event(), out.event);
}

void Write(const ShiftStatus& status, v1::GetShiftsResponse* out) {
  for (const ShiftEvent& proposal : status.proposals) Write(proposal, out->add_proposals());
  for (const std::string& commodity : status.automatic) out->add_automatic(commodity);
  out->set_last_sequence(status.last_sequence);
}

absl::Status Read(const v1::GetShiftsResponse& message, ShiftStatus& out) {
  out = {{}, {message.automatic().begin(), message.automatic().end()}, message.last_sequence()};
  return AppendAll(message.proposals(), out.proposals);
}

}  // namespace plimsoll::wire
