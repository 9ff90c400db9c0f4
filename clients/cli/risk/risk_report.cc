#include "plimsoll/clients/cli/risk/risk_report.h"

#include <algorithm>

#include "plimsoll/clients/report/text_table.h"

namespace plimsoll {
namespace {

constexpr size_t kMovesShown = 2;  // This many are shown in percent, and as many in basis points.

// A basis point and a percent do not compare, so the largest of each are shown.
std::string LargestMoves(std::vector<FactorMove> moves) {
  std::ranges::stable_sort(
      moves, {}, [](const FactorMove& move) { return std::pair(move.unit, -Abs(move.change)); });
  std::string text;
  for (size_t i = 0; i < moves.size(); ++i) {
    if (i >= kMovesShown && moves[i - kMovesShown].unit == moves[i].unit) continue;
    text += fmt::format("{}{} {:+.{}f}{}", text.empty() ? "" : ", ", moves[i].factor,
                        moves[i].change.ToDouble(), moves[i].unit == MoveUnit::kPercent ? 2 : 0,
                        NameOf(moves[i].unit));
  }
  return text;
}

std::string TailText(const SetTail& tail, bool is_one_of_several) {
  TextTable table({"rank", "scenario", "largest moves", "result", "weight"}, 3);
  for (const TailScenario& scenario : tail.worst) {
    table.AddRow({std::to_string(scenario.rank),
                  (tail.set == SetKind::kFhs ? "path " : "") + scenario.name,
                  LargestMoves(scenario.moves), FormatMoney(scenario.result),
                  fmt::format("{:.1f}%", 100 * scenario.weight.ToDouble())});
  }
  return fmt::format("\nThe {} set{} binds: {} over {} scenarios.\n{}", NameOf(tail.set),
                     is_one_of_several ? fmt::format(", group {},", tail.group) : "",
                     FormatMoney(tail.measure), tail.scenarios, table.ToString());
}

std::string ContributionsText(const Explanation& explanation) {
  TextTable table(
      {"holding", "account", "value", "risk", "event", "concentration", "margin", "total"}, 2);
  const auto add_row = [&](std::string label, const HoldingShare& share) {
    table.AddRow({std::move(label), share.account.text(), FormatMoney(share.value),
                  FormatMoney(share.risk), FormatMoney(share.event),
                  FormatMoney(share.concentration), FormatMoney(share.margin),
                  FormatMoney(share.Total())});
  };
  HoldingShare all;
  for (const HoldingShare& share : explanation.contributions) {
    add_row(share.kind == HoldingKind::kOthers
                ? share.name + " others"
                : fmt::format("{} {}", NameOf(share.kind), share.name),
            share);
    all.Add(share);
  }
  add_row("all", all);
  return "\n" + table.ToString();
}

// With no members, the groups would only repeat the codes.
std::string GroupsText(const StressResult& result, size_t top) {
  if (std::ranges::all_of(result.codes, &std::string::empty, &StressedCode::member)) return "";
  TextTable table({"group", "codes", "uncovered"}, 1);
  for (const StressedGroup& group :
       std::span(result.groups).first(std::min(top, result.groups.size())))
    table.AddRow({group.name, std::to_string(group.codes.size()), FormatMoney(group.uncovered)});
  return fmt::format("\n{}\nThose of the two largest groups come to {}.\n", table.ToString(),
                     FormatMoney(result.two_largest_groups));
}

std::string NewsOf(const CallRecord& call) {
  const std::string while_open =
      call.overdue ? "OVERDUE" : "due " + TimeText(call.deadline).substr(0, 19) + "Z";
  return fmt::format("[{} call of {}{}: {}]", call.asset.empty() ? "margin" : "cash",
                     FormatAmount(call.amount), call.asset.empty() ? "" : " " + Escape(call.asset),
                     call.ended_at ? std::string(NameOf(call.outcome)) : while_open);
}

}  // namespace

std::string ExplanationText(const Explanation& explanation) {
  const AccountLimit& limit = explanation.limit;
  std::string text =
      fmt::format("{} has a limit of {} in market {}{}.\n", Escape(limit.account.text()),
                  FormatMoney(limit.parts.limit), limit.market_version,
                  limit.margin_call ? ", and a margin call" : "");
  const auto groups = std::ranges::count(explanation.tails, explanation.binding, &SetTail::set);
  for (const SetTail& tail : explanation.tails) {
    if (tail.set == explanation.binding) text += TailText(tail, groups > 1);
  }
  return text + ContributionsText(explanation);
}

std::string WhatIfText(const WhatIfResult& result) {
  TextTable table({"", "before", "after", "change"}, 1);
  const auto add = [&](const char* name, auto figure) {
    const std::optional<Money> before = result.before.parts.*figure;
    const std::optional<Money> after = result.after.parts.*figure;
    if (!before || !after ||
        (*before == Money() && *after == Money() && name != std::string_view("limit")))
      return;
    table.AddRow({name, FormatMoney(before), FormatMoney(after), FormatMoney(*after - *before)});
  };
  add("value", &LimitParts::value);
  add("historical", &LimitParts::historical);
  add("fhs", &LimitParts::fhs);
  add("hypothetical", &LimitParts::hypothetical);
  add("event", &LimitParts::event);
  add("concentration", &LimitParts::concentration);
  add("listed margin", &LimitParts::listed_margin);
  add("listed cash", &LimitParts::listed_cash);
  add("commodity margin", &LimitParts::commodity_margin);
  add("commodity value", &LimitParts::commodity_value);
  add("limit", &LimitParts::limit);
  table.AddRow({"margin call", result.before.margin_call ? "yes" : "no",
                result.after.margin_call ? "yes" : "no"});
  return table.ToString();
}

std::string LargestSizeText(const LargestSize& found) {
  const std::string next = found.refusal
                               ? fmt::format("refused as {}", NameOf(found.refusal->reason))
                               : "more than the book can hold";
  if (!found.decision) return fmt::format("No size would pass: one step is {}.\n", next);
  return fmt::format("{}{} would pass as {}, and leave a limit of {}. One step more is {}.\n",
                     found.size.ToString(),
                     found.other_notional ? " against " + found.other_notional->ToString() : "",
                     NameOf(found.decision->reason), FormatMoney(found.decision->limit_after),
                     next);
}

std::string StressText(const StressResult& result, size_t top) {
  TextTable table({"account", "value", "loss", "uncovered"}, 1);
  for (const StressedCode& code : std::span(result.codes).first(std::min(top, result.codes.size())))
    table.AddRow({code.account.text(), FormatMoney(code.value), FormatMoney(code.loss),
                  FormatMoney(code.uncovered)});
  std::string faulty;
  for (const AccountId& code : result.faulty)
    faulty += fmt::format("{} is faulty, and is left out.\n", Quote(code.text()));
  return fmt::format(
      "{}{}\n{}The two largest uncovered losses come to {}.\n{}", table.ToString(),
      result.codes.size() > top ? fmt::format("... and {} more\n", result.codes.size() - top) : "",
      faulty, FormatMoney(result.two_largest), GroupsText(result, top));
}

std::string UpdateText(const LimitUpdate& update) {
  std::string news;
  for (const CallRecord& call : update.calls) news += "  " + NewsOf(call);
  if (!update.calls.empty() && update.trading != Trading::kOpen)
    news += fmt::format("  [{}]", NameOf(update.trading));
  if (update.flagged_fills > 0) news += fmt::format("  [flagged fills: {}]", update.flagged_fills);
  return fmt::format("{}Z  {:<11}  {:>20}  {:>8}  {}{}\n", TimeText(update.time).substr(11, 12),
                     NameOf(update.event), FormatMoney(update.limit),
                     update.use ? FormatAmount(*update.use) + "%" : "-",
                     Escape(update.account.text()), news);
}

}  // namespace plimsoll
