#include "plimsoll/server/wire/commands.h"

#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll::wire {
namespace {

// An enum is sent as its place in the C++ list, so both sides must have the same number of values.
static_assert(v1::Product_MAX == NamesOf(Product{}).size());
static_assert(v1::Side_MAX == NamesOf(Side{}).size());
static_assert(v1::DayCount_MAX == NamesOf(DayCount{}).size());
static_assert(v1::OptionType_MAX == NamesOf(OptionType{}).size());
static_assert(v1::Roll_MAX == NamesOf(Roll{}).size());
static_assert(v1::Bound_MAX == NamesOf(Bound{}).size());
static_assert(v1::ShiftKind_MAX == NamesOf(ShiftKind{}).size());
static_assert(v1::ShiftStage_MAX == NamesOf(ShiftStage{}).size());
static_assert(v1::ScenarioSet_MAX == NamesOf(SetKind{}).size());
static_assert(v1::MoveUnit_MAX == NamesOf(MoveUnit{}).size());
static_assert(v1::HoldingKind_MAX == NamesOf(HoldingKind{}).size());
static_assert(v1::CallOutcome_MAX == NamesOf(CallOutcome{}).size());
static_assert(v1::OrderStage_MAX == NamesOf(OrderStage{}).size());
static_assert(v1::FillFlag_MAX == NamesOf(FillFlag{}).size());
static_assert(v1::OptionModel_MAX == NamesOf(OptionModel{}).size());
static_assert(v1::OptionStyle_MAX == NamesOf(OptionStyle{}).size());
static_assert(v1::LimitEvent_MAX == NamesOf(LimitEvent{}).size());

template <typename Messages, typename Command>
void AppendRows(std::string_view table, const Messages& messages, std::vector<Row<Command>>& rows,
                Faults& faults) {
  for (const auto& message : messages) {
    Row<Command>& row = rows.emplace_back();
    if (const absl::Status status = Read(message, row); !status.ok())
      faults.Add(At(LabelOfRow(row.origin, table, rows.size() - 1), status));
  }
}

}  // namespace

void Append(const v1::LoadBookRequest& page, BookRows& out, Faults& faults) {
  faults.Add(CheckAllKnown(page));
  AppendRows("account_terms", page.account_terms(), out.account_terms, faults);
  AppendRows("accounts", page.accounts(), out.accounts, faults);
  AppendRows("collateral", page.collateral(), out.collateral, faults);
  AppendRows("trades", page.trades(), out.trades, faults);
  AppendRows("orders", page.orders(), out.orders, faults);
}

}  // namespace plimsoll::wire
