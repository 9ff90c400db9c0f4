// Checks while the market changes, and how long a change takes.

#include <algorithm>
#include <iterator>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/due_checks.h"
#include "plimsoll/bench/exchange_load.h"
#include "plimsoll/engine/book/book_view.h"

namespace plimsoll {
namespace {

constexpr double kSecondsOfShortWork = 0.4;
constexpr int kRoundsWhileBusy = 3;
constexpr size_t kOrdersWhileBusy = 7'000;
constexpr size_t kSectionsOfDeskCode = 5;
constexpr int kTicksTimed = 25;

absl::Status ClearToNextDay(const ReferenceLoad& load) {
  const std::shared_ptr<const Market> running = BookView(*load.book).market();
  const MarketData& data = running->data();
  const Date next = JointCalendar(*data.currencies.front().calendar).AddBusinessDays(data.as_of, 1);
  return load.book->RunClearing({.as_of = next}).status();
}

// Gives work that calls `step` over and over for a time.
template <typename Step>
auto Repeating(Step step) {
  return [step] {
    const Stopwatch clock;
    while (clock.Seconds() < kSecondsOfShortWork) PLIMSOLL_TRY(step());
    return absl::OkStatus();
  };
}

absl::Status WidenOne(const DeskLoad& load, size_t count) {
  const std::vector<Future>& futures = load.market->data().listed.futures;
  const Widening widening{RequestId(fmt::format("widening{}", count)),
                          futures[count % futures.size()].name};
  return load.book->WidenLimit(widening).status();
}

// One load in ten has a row for each of 200 codes, and the rest have one row for a market maker.
absl::Status LoadSome(const DeskLoad& load, size_t count) {
  BookRows rows;
  for (size_t row = 0; row < (count % 10 == 0 ? 200 : 1); ++row) {
    const AccountId& code = load.codes[((count * 100) + row) % load.codes.size()].id;
    rows.collateral.push_back({"", {code, {}, "EUR", Decimal(1)}});
  }
  return load.book->Load(rows).status();
}

absl::Status AddListedPositions(const DeskLoad& load) {
  Dice random(17);
  std::vector<AccountId> codes;
  codes.reserve(load.codes.size());
  for (const DeskLoad::Code& code : load.codes) codes.push_back(code.id);
  return AddSections(load, codes, "s", kSectionsOfDeskCode, 0, random).status();
}

bool HaveSameParts(const std::vector<AccountLimit>& a, const std::vector<AccountLimit>& b) {
  return std::ranges::equal(a, b, {}, &AccountLimit::parts, &AccountLimit::parts);
}

}  // namespace

absl::Status BenchSessions(ReferenceLoad& load, std::span<const Order> orders, Results& results) {
  const auto time = [&](const std::string& name, const auto& session) {
    PLIMSOLL_ASSIGN(DueChecks checks, CheckDuring(*load.book, orders, session));
    results.Figure(name + "_seconds", checks.seconds);
    results.Time("check_during_" + name, std::move(checks.microseconds));
    return absl::OkStatus();
  };
  PLIMSOLL_TRY(time("update", [&] { return UpdateToTheSame(load, "same"); }));
  return time("clearing", [&] { return ClearToNextDay(load); });
}

absl::Status BenchTicks(DeskLoad& load, Results& results) {
  PLIMSOLL_TRY(AddListedPositions(load));
  const std::vector<AccountLimit> untouched = load.book->ListLimits();

  std::vector<double> ticks;
  for (const Future& future : std::span(load.market->data().listed.futures).first(kTicksTimed)) {
    const NamedValues tick = {{"listed." + future.name, future.settlement_price + Decimal(7)}};
    PLIMSOLL_ASSIGN(const PricesResult result,
                    Timed(ticks, [&] { return load.book->SetPrices(tick); }));
    if (!result.refused.empty()) return absl::InternalError("a tick was refused");
  }
  const std::vector<AccountLimit> ticked = load.book->ListLimits();
  const Stopwatch rebuild;
  PLIMSOLL_TRY(UpdateToTheSame(load, "after ticks"));
  const double seconds = rebuild.Seconds();
  if (HaveSameParts(ticked, untouched) || !HaveSameParts(ticked, load.book->ListLimits()))
    return absl::InternalError("ticks and a full update give different limits");
  results.Figure("rebuild_seconds", seconds);
  results.AtMost("tick_vs_rebuild", results.Time("tick", ticks) / 1e6 / seconds, 0.01);
  return absl::OkStatus();
}

absl::Status BenchBusyMarket(DeskLoad& load, Results& results) {
  PLIMSOLL_TRY(AddListedPositions(load));
  Dice random(19);
  std::vector<Order> orders;
  for (size_t i = 0; i < kOrdersWhileBusy; ++i) {
    PLIMSOLL_ASSIGN(orders.emplace_back(),
                    load.DrawOrder(static_cast<DeskKind>(i % kDeskKinds),
                                   load.codes[random.Below(load.codes.size())], random));
  }
  std::vector<std::optional<Money>> limits;
  const auto note_limits = [&] {
    limits.clear();
    for (const Order& order : orders) {
      PLIMSOLL_ASSIGN(const Decision decision, load.book->CheckOrder(order, Figures::kDecision));
      limits.push_back(decision.limit_after);
    }
    return absl::OkStatus();
  };
  // Gives the middle one of the rounds' p99s. A stall of the book's comes back in every round, but
  // the machine's own pauses do not. `keeps_limits` says that the work must change no answer.
  const auto time = [&](const std::string& name, bool keeps_limits,
                        const auto& work) -> absl::StatusOr<double> {
    std::vector<double> all;
    std::vector<double> p99s;
    for (int round = 0; round < kRoundsWhileBusy; ++round) {
      PLIMSOLL_ASSIGN(const DueChecks checks, CheckDuring(*load.book, orders, work));
      for (size_t i = 0; keeps_limits && i < checks.limits.size(); ++i) {
        if (checks.limits[i] != limits[i % limits.size()])
          return absl::InternalError(name + ": a check gives another limit");
      }
      p99s.push_back(Timing(checks.microseconds).p99);
      std::ranges::copy(checks.microseconds, std::back_inserter(all));
    }
    results.Time("check_during_" + name, std::move(all));
    results.Figure(name + "_p99_of_middle_round", Timing(p99s).p50);
    return Timing(p99s).p50;
  };
  size_t count = 0;
  PLIMSOLL_TRY(note_limits());
  PLIMSOLL_ASSIGN(const double quiet, time("quiet", true, [] {
                    std::this_thread::sleep_for(std::chrono::duration<double>(kSecondsOfShortWork));
                    return absl::OkStatus();
                  }));
  PLIMSOLL_ASSIGN(const double widenings,
                  time("widenings", false, Repeating([&] { return WidenOne(load, ++count); })));
  PLIMSOLL_ASSIGN(const double loads,
                  time("loads", false, Repeating([&] { return LoadSome(load, ++count); })));
  PLIMSOLL_TRY(note_limits());
  PLIMSOLL_ASSIGN(const double updates, time("updates", true, [&] {
                    return UpdateToTheSame(load, fmt::format("busy{}", ++count));
                  }));
  PLIMSOLL_ASSIGN(const double clearings,
                  time("clearings", false, [&] { return ClearToNextDay(load); }));
  results.AtMost("busy_vs_quiet_p99", std::max({updates, widenings, loads, clearings}) / quiet, 5);
  return absl::OkStatus();
}

}  // namespace plimsoll
