// A matched book through many sessions, against a plain model. PLIMSOLL_SEEDS sets how many runs.

#include <cstdlib>

#include "plimsoll/tests/server/support/simulated_trading.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/simulated_files.h"

namespace plimsoll {
namespace {

constexpr int kTradingSessions = 60;
constexpr int kRunOffSessions = 10;  // of a week each, by when every deal has ended
constexpr double kRounding = 0.02;   // hundreds of lines, each rounded to a ten-thousandth

void RequireSameCash(Cash engine, Cash model) {
  for (const char* asset : {"RUB", "USD", "WHEAT", "BOND"}) {
    CAPTURE(asset, engine[asset], model[asset]);
    REQUIRE(std::abs(engine[asset] - model[asset]) <= kRounding);
  }
}

class MoneySimulation {
 public:
  MoneySimulation(uint64_t seed, EventCounts& events)
      : dice_(seed),
        events_(events),
        house_(Day("2024-01-01") + (7 * dice_.From(0, 51))),
        files_(house_),
        book_(std::make_unique<Book>(Must(Market::Build(FirstFiles())))),
        trading_(book_, house_, dice_, events) {
    for (const char* code : {"A", "B", "C", "D"}) {
      Deposit(book_.primary(), AccountId(code), "100000000");
      house_.deposits[code]["RUB"] = 1e8;
    }
  }

  void Run() {
    Clear(house_.today());
    for (int session = 0; session < kTradingSessions; ++session) {
      for (int step = dice_.From(3, 10); step > 0; --step) Step();
      Clear(NextSession());
    }
    trading_.ReportFills(/*all=*/true);
    for (int session = 0; session < kRunOffSessions; ++session) Clear(house_.today() + 7);
    REQUIRE(book_.primary().GetStatus().trades == 0);
    book_.Restart();
  }

 private:
  using TradeKey = std::pair<std::string, std::string>;  // the code and the id

  MarketDefinition FirstFiles() {
    files_.ListContracts(dice_);
    return files_.Read();
  }

  void Step() {
    const int kind = dice_.From(1, 27);
    if (kind <= 10) trading_.Match();
    if (kind == 11 || kind == 12) trading_.RepeatFill();
    if (kind == 13 || kind == 14) trading_.EndExecution();
    if (kind == 15 || kind == 16) Update(nullptr);
    if (kind == 19) MoveBonds();
    if (kind == 22 || kind == 23) trading_.TransferTrade();
    if (kind == 24 || kind == 25) trading_.CorrectExecution();
    if (kind == 26) Adjust();
    if (kind == 17) Update(EditedFiles());
    if (kind == 18 && dice_.OneIn(2)) {
      book_.Restart();
      ++events_["restart"];
    } else if (kind == 18) {
      book_.TakeOver();
      ++events_["takeover"];
    }
    trading_.ReportFills(/*all=*/false);
  }

  void MoveBonds() {
    if (house_.bond.maturity <= house_.today()) return;
    const std::string code = dice_.Pick({"A", "B", "C", "D"});
    double& held = house_.deposits[code]["BOND"];
    const int amount = dice_.From(-static_cast<int>(held), 500);
    Deposit(book_.primary(), AccountId(code), std::to_string(amount), "BOND");
    held += amount;
  }

  void Adjust() {
    const std::string code = dice_.Pick({"A", "B", "C", "D"});
    const std::string asset = dice_.Pick({"RUB", "USD"});
    const int amount = dice_.From(1, 300) * dice_.Pick({-1, 1});
    Must(book_.primary().AdjustBalances({AccountId(code),
                                         RequestId(fmt::format("a{}", ++changes_)),
                                         {{asset, Decimal(amount)}},
                                         "a fee"}));
    house_.adjusted[code][asset] += amount;
    ++events_["adjustment"];
  }

  Date NextSession() {
    if (dice_.OneIn(20)) return house_.today();
    const bool skips = dice_.OneIn(5);
    events_["skipped day"] += skips ? 1 : 0;
    Date day = house_.today() + (skips ? dice_.From(2, 5) : 1);
    while (!house_.IsBusinessDay(day)) day = day + 1;
    return day;
  }

  std::shared_ptr<const MarketDefinition> EditedFiles() {
    std::set<Date> holidays = house_.holidays();
    const auto coming = holidays.lower_bound(house_.today() - 3);
    if (coming != holidays.end() && dice_.OneIn(2)) {
      holidays.erase(coming);
      ++events_["withdrawn holiday"];
    }
    if (const Date day = house_.today() + dice_.From(-2, 7); house_.IsBusinessDay(day)) {
      holidays.insert(day);
      ++events_["new holiday"];
    }
    house_.SetHolidays(holidays);
    if (dice_.OneIn(3)) files_.DropExpired();
    if (dice_.OneIn(3)) files_.ListContracts(dice_);
    if (dice_.OneIn(5)) files_.CorrectPrice("fx.USD", dice_.From(90, 110));
    ++events_["resent files"];
    return std::make_shared<MarketDefinition>(files_.Read());
  }

  // The prices that are left out must stay as they are.
  MarketChange MoveSomePrices() {
    MarketChange change{RequestId(fmt::format("m{}", ++changes_))};
    for (auto& [name, price] : house_.prices) {
      const bool ended =
          name.starts_with("listed.") && house_.contracts.at(name.substr(7)).final_price;
      if (ended || dice_.OneIn(2)) continue;
      price += name == "fx.USD" ? dice_.From(-8, 8) * 0.25 : dice_.From(-8, 8);
      change.values[name] = Must(Decimal::FromDouble(price));
    }
    if (house_.bond.maturity > house_.today() && dice_.OneIn(3))
      change.values["bond.BOND"] = dice_.Hundredths(9'900, 10'100);
    return change;
  }

  void Update(const std::shared_ptr<const MarketDefinition>& files) {
    Must(book_.primary().UpdateMarket(MoveSomePrices(), files));
  }

  void Clear(Date day) {
    const auto outlives = [&](const auto& entry) { return entry.second.expiry > day; };
    while (std::ranges::none_of(house_.contracts, outlives)) {
      files_.ListContracts(dice_);
      Update(EditedFiles());
    }
    const auto files = dice_.OneIn(4) ? EditedFiles() : nullptr;
    MarketChange change = MoveSomePrices();
    change.as_of = day;
    for (Date fixed = house_.today() + 1; fixed <= day; fixed = fixed + 1) {
      for (const char* index : {"index.WEEK@", "index.NIGHT@"})
        change.values[index + fixed.ToString()] =
            Must(Decimal::FromDouble(PlainHouse::FixingOn(fixed)));
    }
    std::optional<ClearingResult> planned;
    if (dice_.OneIn(5)) {
      MarketChange dry_run = change;
      dry_run.dry_run = true;
      planned = Must(book_.primary().RunClearing(dry_run, files));
    }
    const ClearingResult result = Must(book_.primary().RunClearing(change, files));
    house_.Clear(day);
    ++events_["session"];
    CAPTURE(day);
    if (planned) REQUIRE(planned->statements == result.statements);
    CheckFlows(result.statements);
    CheckBalances();
    book_.CheckStandby();
  }

  // No line may come twice, and each trade's lines must add up to all its flows so far.
  void CheckFlows(const std::vector<Statement>& statements) {
    for (const Statement& statement : statements) {
      for (const StatementLine& line : statement.lines) {
        events_[std::string(NameOf(line.kind))] += 1;
        if (line.trade.empty() || line.kind == Payout::kVariationMargin) continue;
        const TradeKey trade{statement.limit.account.text(), line.trade.text()};
        REQUIRE(lines_.emplace(trade, line.date, line.kind, line.asset).second);
        paid_[trade][line.asset] += line.amount.ToDouble();
      }
    }
    for (const PlainExecution& execution : house_.executions) {
      if (execution.rebooked) continue;
      CAPTURE(execution.id, NameOf(execution.deal->product));
      for (const PlainTrade* trade : {&execution.buyer, &execution.seller})
        RequireSameCash(paid_[{trade->code, execution.id}], trade->flows);
    }
  }

  void CheckBalances() {
    Cash of_codes;
    Cash outside;
    for (const auto& [code, deposited] : house_.deposits) {
      for (const auto& [asset, amount] : deposited) outside[asset] -= amount;
      Cash held;
      for (const auto& [asset, amount] :
           Must(book_.primary().ListPositions(AccountId(code))).collateral) {
        held[asset] = amount.ToDouble();
        of_codes[asset] += amount.ToDouble();
      }
      CAPTURE(code);
      RequireSameCash(held, house_.BalancesOf(code));
    }
    const Reconciliation reconciled = book_.primary().Reconcile();
    const auto column = [&](Decimal Reconciliation::Asset::* account) {
      Cash cash;
      for (const Reconciliation::Asset& asset : reconciled.assets)
        cash[asset.asset] = (asset.*account).ToDouble();
      return cash;
    };
    for (const Reconciliation::Asset& asset : reconciled.assets)
      REQUIRE(asset.Total() == Decimal());
    RequireSameCash(column(&Reconciliation::Asset::codes), of_codes);
    RequireSameCash(column(&Reconciliation::Asset::outside), outside);
    Cash adjustments;
    for (const auto& [code, adjusted] : house_.adjusted) {
      for (const auto& [asset, amount] : adjusted) adjustments[asset] -= amount;
    }
    RequireSameCash(column(&Reconciliation::Asset::adjustments), adjustments);
    RequireSameCash(column(&Reconciliation::Asset::income), house_.Income());
    RequireSameCash(column(&Reconciliation::Asset::clearing), house_.ClearingOfUnmatched());

    double one_sided = 0;
    for (const PlainExecution& execution : house_.executions)
      one_sided += execution.buyer.booked != execution.seller.booked ? execution.size : 0;
    double shown = 0;
    for (const Reconciliation::Unmatched& unmatched : reconciled.unmatched)
      shown += std::abs(unmatched.net.ToDouble());
    REQUIRE(shown <= one_sided);
  }

  Dice dice_;
  EventCounts& events_;
  PlainHouse house_;
  SimulatedFiles files_;
  ReplicatedBook book_;
  SimulatedTrading trading_;
  int changes_ = 0;
  std::set<std::tuple<TradeKey, Date, Payout, std::string>> lines_;
  std::map<TradeKey, Cash> paid_;
};

TEST_CASE("no day makes or loses money", "[money]") {
  const char* given = std::getenv("PLIMSOLL_SEEDS");  // NOLINT(concurrency-mt-unsafe)
  const uint64_t seeds = given != nullptr ? std::stoull(given) : 8;
  EventCounts events;
  for (uint64_t seed = 1; seed <= seeds; ++seed) {
    CAPTURE(seed);
    MoneySimulation(seed, events).Run();
  }
  for (const char* event : {"fx_forward",
                            "fx_swap",
                            "fx_option",
                            "irs",
                            "averaged swap",
                            "fra",
                            "own calendar",
                            "coupon",
                            "redemption",
                            "listed",
                            "commodity_forward",
                            "commodity_swap",
                            "late fill",
                            "partial fill",
                            "repeated fill",
                            "cancelled order",
                            "cancelled trade",
                            "termination",
                            "exercise",
                            "delivery",
                            "interest",
                            "skipped day",
                            "new holiday",
                            "withdrawn holiday",
                            "resent files",
                            "restart",
                            "takeover",
                            "session",
                            "transfer",
                            "transfer after a session",
                            "adjustment",
                            "correction",
                            "correction of a netted or matured trade"}) {
    CAPTURE(event);
    CHECK(events[event] > 0);
    fmt::print("{}: {}\n", event, events[event]);
  }
}

}  // namespace
}  // namespace plimsoll
