#include "plimsoll/engine/markets/otc/otc_stress.h"

namespace plimsoll {
namespace {

absl::Status AddStressed(const Instrument& instrument, Decimal size, Decimal level,
                         StressedValue& value) {
  PLIMSOLL_ASSIGN(const Contribution item, instrument.At(size, level));
  value.today += item.value;
  value.change += item.changes.At(0);
  return absl::OkStatus();
}

}  // namespace

absl::Status OtcStress::ReadShift(const std::string& name, std::string_view text) {
  const MarketData& data = market_.data();
  if (KindOfShift(name) == "bond")
    return ReadRelativeShift(data.bonds, "bond", SubjectOfShift(name), text, bond_shifts_);
  PLIMSOLL_ASSIGN(const std::vector<FactorId> covered, FactorsUnder(data, name));
  const ptrdiff_t depth = DepthOf(name);
  absl::Status repeated;
  for (const FactorId factor : covered) {
    PLIMSOLL_ASSIGN(const double size, ParseShiftSize(text, ShiftChangeOf(data.factors[factor])));
    if (shifts_.contains(factor) && shifts_[factor].depth == depth)
      repeated.Update(BadInput("shifts {} a second time", data.factors[factor].name));
    shifts_[factor] = {depth, size};
  }
  return repeated;
}

absl::Status OtcStress::Prepare() {
  const MarketData& data = market_.data();
  std::vector<Shift> shifts;
  shifts.reserve(shifts_.size());
  for (const auto& [factor, shift] : shifts_)
    shifts.push_back({factor, ShiftChangeOf(data.factors[factor]), shift.size});
  scenarios_ = BuildShifted(data, market_.scenarios(), shifts);
  PLIMSOLL_ASSIGN(pricer_, Pricer::Build(data, scenarios_, pool_, 0));
  return absl::OkStatus();
}

absl::Status OtcStress::AddBalance(const Asset& asset, Decimal amount, StressedValue& value) const {
  StressedValue own;
  PLIMSOLL_TRY(AddStressed(pricer_->OneOf(asset.place), amount, Decimal(), own));
  const double shift =
      asset.maturity ? bond_shifts_[asset.place - market_.data().currencies.size()] : 0;
  value.today += own.today;
  value.change += own.change + static_cast<Int128>(
                                   std::round(shift * static_cast<double>(own.today + own.change)));
  return absl::OkStatus();
}

absl::Status OtcStress::AddTrade(const Deal& deal, const ResolvedTerms& resolved,
                                 StressedValue& value) {
  PLIMSOLL_ASSIGN(const Instrument instrument, pricer_->Price(deal, resolved, scratch_));
  return AddStressed(instrument, resolved.notional, resolved.level, value);
}

}  // namespace plimsoll
