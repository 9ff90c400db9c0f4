// A price feed's ticks, in the engine and over gRPC.

#include <future>

#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/journal/stored_form.h"
#include "plimsoll/tests/server/support/guarded_book.h"
#include "plimsoll/tests/server/support/replicated_book.h"
#include "plimsoll/tests/support/paper_exchange.h"

namespace plimsoll {
namespace {

NamedValues DrawTick(Dice& dice, bool of_factors) {
  switch (dice.From(0, of_factors ? 6 : 4)) {
    case 0:
      return {{"listed.USD-SEP", Decimal(dice.From(62'000, 69'000))}};  // min_margin may bite
    case 1:
      return {{"listed.OIL-SEP", dice.Hundredths(6'500, 7'200)}};
    case 2:
      return {{"listed.USD-SEP-C66000", Decimal(dice.From(1'000, 2'000))}};
    case 3:
      return {{"commodity.WHEAT", Decimal(dice.From(14'000, 16'000))}};
    case 4:
      return {{"listed.USD-DEC", Decimal(dice.From(65'000, 67'000))},
              {"commodity.WHEAT", Decimal(dice.From(14'000, 16'000))}};
    case 5:
      return {{"fx.USD", dice.Hundredths(6'100, 6'500)}};
    default:
      return {{"curve.RUB.1Y", dice.Hundredths(700, 900)}};
  }
}

// All that a user can see of each account, but for the market's version.
std::string FiguresOf(const Book& book) {
  std::string all;
  for (const AccountLimit& limit : book.ListLimits()) {
    const LimitParts& parts = limit.parts;
    for (const Money amount :
         {parts.limit, parts.value, parts.listed_margin, parts.listed_cash, parts.commodity_margin,
          parts.commodity_value, limit.limit_without_orders})
      all += amount.amount().ToString() + " ";
    for (const Positions::HeldTrade& trade : Must(book.ListPositions(limit.account)).trades)
      all += trade.value.amount().ToString() + " ";
    all += "\n";
  }
  return all;
}

TEST_CASE("a run of ticks ends as one full update does, also after a restart and on a standby") {
  const uint64_t seed = GENERATE(1U, 2U, 3U, 4U);
  const bool of_factors = seed % 2 == 0;
  std::vector<Command> commands = MixedCommands(seed, 300);
  // A widening lapses once its price moves, even if a later tick moves it back.
  commands.emplace_back(Clearing{{.id = RequestId("last")}});
  ReplicatedBook shard(BookAfter(commands));
  const std::unique_ptr<Book> twin = BookAfter(commands);

  Dice dice(seed);
  NamedValues latest;
  for (int i = 0; i < 30; ++i) {
    const NamedValues tick = DrawTick(dice, of_factors);
    const PricesResult result = Must(shard.primary().SetPrices(tick));
    REQUIRE(result.refused.empty());
    for (const auto& [name, value] : tick) latest[name] = value;
    shard.CheckStandby();
    for (const char* code : {"A", "B", "Счёт"})
      REQUIRE(EqualsRebuild(shard.primary(), AccountId(code)));
    if (i == 12) shard.TakeOver();
    if (i == 24) shard.Restart();
  }
  // A fixing takes the update the whole way, from the files on. This one is what the index had.
  const std::shared_ptr<const Market> market = BookView(*twin).market();
  const Observation fixing =
      market->data().indices.front().fixings->UpTo(market->data().as_of).front();
  const std::string before = FiguresOf(*twin);
  latest["index." + market->data().indices.front().name + "@" + fixing.date.ToString()] =
      Must(Decimal::FromDouble(fixing.value / kPercent));
  Must(twin->UpdateMarket({.id = RequestId("whole"), .values = latest}));
  CHECK(FiguresOf(*twin) != before);
  CHECK(FiguresOf(shard.primary()) == FiguresOf(*twin));
  CHECK(FiguresOf(shard.standby()) == FiguresOf(*twin));

  const Date next = JointCalendar(Calendar()).AddBusinessDays(market->data().as_of, 1);
  for (Book* book : {&shard.primary(), twin.get()}) Must(book->RunClearing({.as_of = next}));
  CHECK(FiguresOf(shard.primary()) == FiguresOf(*twin));
  shard.CheckStandby();
}

TEST_CASE("a tick is journalled as its values, and shares what it does not change") {
  struct Sizes final : Journal {
    absl::Status Keep(const BookChange& change) override {
      last = ScopedCallerName::RecordOf(change).size();
      return absl::OkStatus();
    }
    size_t last = 0;
  } sizes;
  const std::unique_ptr<Book> book = WorkloadBook();
  KeepChangesIn(&sizes, *book);
  const std::shared_ptr<const Market> first = BookView(*book).market();

  Must(book->SetPrices({{"listed.USD-SEP", Decimal(65'100)}}));
  CHECK(sizes.last < 200);
  CHECK(BookView(*book).market()->SharesVectorsWith(*first));
  Must(
      book->UpdateMarket({.id = RequestId("u"), .values = {{"commodity.WHEAT", Decimal(15'100)}}}));
  CHECK(BookView(*book).market()->SharesVectorsWith(*first));

  for (const int dollar : {63, 64}) Must(book->SetPrices({{"fx.USD", Decimal(dollar)}}));
  CHECK(sizes.last < 200);
  CHECK_FALSE(BookView(*book).market()->SharesVectorsWith(*first));
  CHECK(BookView(*book).market()->scenarios().simulated == first->scenarios().simulated);
}

TEST_CASE("a bad value is refused by itself, and the rest of its tick is applied") {
  const std::unique_ptr<Book> book = WorkloadBook();
  const PricesResult result = Must(book->SetPrices({{"listed.USD-SEP", Decimal(65'100)},
                                                    {"listed.USD-DEC", Decimal(6'600)},
                                                    {"listed.USD-SPE", Decimal(1)},
                                                    {"commodity.WHEAT", Decimal(-1)},
                                                    {"index.RUB3M", Decimal(8)}}));
  REQUIRE(result.refused.size() == 4);
  CHECK_THAT(result.refused.at("listed.USD-DEC"), Contains("largest_move is 20%"));
  CHECK_THAT(result.refused.at("listed.USD-SPE"), Contains("USD-SEP"));
  CHECK_THAT(result.refused.at("commodity.WHEAT"), Contains("must be positive"));
  CHECK_THAT(result.refused.at("index.RUB3M"), Contains("fixing"));
  CHECK(result.market_version == 2);
  const std::vector<BaseMargin> prices = book->GetBaseMargins().instruments;
  CHECK(prices[0].settlement_price == Decimal(65'100));
  CHECK(prices[1].settlement_price == Decimal(66'000));
  CHECK(Must(book->SetPrices({{"listed.NONE", Decimal(1)}})).market_version == 2);
}

TEST_CASE("a value from which no market can be built holds up no future's price") {
  const std::unique_ptr<Book> book = WorkloadBook();
  const PricesResult result = Must(book->SetPrices(
      {{"listed.USD-SEP", Decimal(65'100)}, {"curve.RUB.1Y", Decimal(-1'000'000)}}));
  CHECK(result.refused.size() == 1);
  CHECK(book->GetBaseMargins().instruments[0].settlement_price == Decimal(65'100));
}

TEST_CASE("a tick must spell a name as the market does, since ticks are folded by name") {
  const PricesResult result =
      Must(WorkloadBook()->SetPrices({{"curve.RUB.12M", Decimal(9)},
                                      {"curve.RUB.1Y", Decimal(8)},
                                      {"listed.usd-sep", Decimal(65'100)},
                                      {"listed.USD-DEC", Decimal(66'000)}}));
  CHECK(result.refused.size() == 2);
  CHECK_THAT(result.refused.at("curve.RUB.12M"), Contains("as the market spells it, curve.RUB.1Y"));
  CHECK(result.refused.contains("listed.usd-sep"));
}

TEST_CASE("an update that gives one value under two names says which it takes") {
  const MarketResult result = Must(WorkloadBook()->UpdateMarket(
      {.id = RequestId("u"),
       .values = {{"curve.RUB.12M", Decimal(9)}, {"curve.RUB.1Y", Decimal(8)}}}));
  CHECK(std::ranges::count(
            result.warnings,
            "curve.RUB.1Y is given under two names, and takes the value of 'curve.RUB.1Y'") == 1);
}

TEST_CASE_METHOD(PaperExchange, "a tick cannot move a future that a clearing has settled") {
  Must(book.RunClearing({.as_of = Day("2024-03-18")}));
  const uint64_t version = book.GetStatus().market_version;
  const PricesResult result = Must(book.SetPrices({{"listed.MAR", Decimal(201)}}));
  CHECK_THAT(result.refused.at("listed.MAR"), Contains("settled for good"));
  CHECK(result.market_version == version);
}

TEST_CASE("a tick that ends a widening says so") {
  const std::unique_ptr<Book> book = WorkloadBook();
  Must(book->WidenLimit({RequestId("1"), "USD-SEP", Bound::kUpper}));
  const auto warnings_of = [&](const std::string& future, int price) {
    const PricesResult result = Must(book->SetPrices({{"listed." + future, Decimal(price)}}));
    return std::ranges::count(result.warnings, "the new price of USD-SEP ends its widening");
  };
  CHECK(warnings_of("USD-DEC", 66'010) == 0);
  CHECK(warnings_of("USD-SEP", 65'010) == 1);
  CHECK(warnings_of("USD-SEP", 65'020) == 0);
}

TEST_CASE_METHOD(PaperExchange, "a tick moves a limit as worked out on paper") {
  Fund("1000");
  Hold(first, Contracts("JUN", 2));   // The margin is 2 x 100.
  Hold(second, Contracts("MAR", 1));  // It is 20 points of 2 each.
  REQUIRE(Limit() == Amount("760"));
  Must(book.SetPrices({{"listed.JUN", Decimal(970)}}));
  CHECK(Limit() == Amount("700"));

  // These cancel out, so they leave no net quantity. Each still has a value.
  Must(Trade("bought", Wheat(10, 0, "365")));
  Must(Trade("sold", Wheat(-10, 0, "365")));
  Must(book.SetPrices({{"commodity.WHEAT", Decimal(370)}}));
  CHECK(Must(book.ListPositions(account)).trades.at(0).value == Amount("50"));
  CHECK(Limit() == Amount("700"));
}

TEST_CASE("a tick that leaves a code no room sets that code aside, until an update mends it") {
  ReplicatedBook shard(std::make_unique<Book>(PaperMarket(PaperListing().Toml())));
  const AccountId huge("HUGE");
  const AccountId sound("SOUND");
  for (const auto& [code, contracts] : {std::pair{huge, 2'000'000'000}, {sound, 1}}) {
    Deposit(shard.primary(), code, "1000", "USD");
    Must(shard.primary().BookTrade({code, TradeId("t"), Contracts("SEP", contracts)}));
  }
  const PricesResult result = Must(shard.primary().SetPrices({{"listed.SEP", Decimal(1'000'000)}}));
  CHECK_THAT(result.warnings.front(), Contains("'HUGE' is faulty"));
  CHECK(Must(shard.primary().GetLimit(sound)).fault.empty());
  shard.CheckStandby();
  Must(shard.primary().SetPrices({{"listed.SEP", Decimal(1'010)}}));
  CHECK_FALSE(Must(shard.primary().GetLimit(huge)).fault.empty());
  Must(shard.primary().UpdateMarket(
      {.id = RequestId("u"), .values = {{"listed.SEP", Decimal(1'011)}}}));
  CHECK(Must(shard.primary().GetLimit(huge)).fault.empty());
  CHECK(EqualsRebuild(shard.primary(), huge));
  shard.CheckStandby();
  shard.Restart();
}

TEST_CASE("a feed's stream folds its ticks, and is audited under its token") {
  const GuardedBook guarded;
  const Client client = guarded.As(guarded.operator_token);
  constexpr int kTicks = 400;
  int sent = 0;
  std::vector<uint64_t> covered;
  Must(client.FeedPrices(
      [&](const std::stop_token& /*stop*/) -> std::optional<NamedValues> {
        if (++sent > kTicks) return std::nullopt;
        return NamedValues{{"fx.USD", Decimal(62) + Decimal::FromNanos(sent * Int128{1'000'000})},
                           {"listed.USD-SEP", Decimal(65'000 + sent)}};
      },
      [&](const PricesResult& /*result*/, uint64_t ticks) { covered.push_back(ticks); }));
  CHECK(covered.back() == kTicks);
  CHECK(covered.size() < kTicks / 2);
  CHECK(Must(client.GetStatus()).market_version == 1 + covered.size());
  CHECK(guarded.kept.store->Status().synced_sequence == guarded.kept.store->written());

  AuditEntry last;
  Must(client.ReadAudit({}, [&](const AuditEntry& entry) { last = entry; }));
  CHECK(last.caller + " " + last.action + " " + last.detail ==
        "first set_prices listed.USD-SEP=65400 fx.USD=62.4");
  CHECK(Must(client.SetPrices({{"fx.GBP", Decimal(1)}})).refused.size() == 1);
}

TEST_CASE("in a cluster a feed rests after each change for as long as it took") {
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kChangeTakes{100};
  struct SlowShard final : Journal, Membership {
    absl::Status Keep(const BookChange& /*change*/) override {
      began.push_back(Clock::now());
      std::this_thread::sleep_for(kChangeTakes);
      return absl::OkStatus();
    }
    absl::Status CheckServing() const override { return absl::OkStatus(); }
    ClusterMap Locate(std::span<const AccountId> accounts, const Caller& /*caller*/) override {
      return {{{.name = "a", .primary = {address}}}, {accounts.size(), ClusterMap::Home()}};
    }
    absl::StatusOr<bool> MoveCode(const AccountId& /*code*/, const std::string& /*to*/) override {
      return false;
    }
    absl::Status Retire(const std::string& /*name*/) override { return absl::OkStatus(); }

    std::string address;
    std::vector<Clock::time_point> began;
  } shard;
  const std::unique_ptr<Book> book = WorkloadBook();
  KeepChangesIn(&shard, *book);
  const auto server = Must(Server::Start(*book, {.listen = "127.0.0.1:0", .membership = &shard}));
  shard.address = server->address();

  std::array<std::promise<void>, 2> applied;
  size_t sent = 0;
  Must(Must(Client::Connect(shard.address))
           .FeedPrices(
               [&](const std::stop_token& /*stop*/) -> std::optional<NamedValues> {
                 if (sent > 0) applied.at(sent - 1).get_future().wait();
                 if (sent == applied.size()) return std::nullopt;
                 return NamedValues{{"listed.USD-SEP", Decimal(++sent == 1 ? 65'001 : 65'002)}};
               },
               [&](const PricesResult& /*result*/, uint64_t ticks) {
                 applied.at(ticks - 1).set_value();
               }));
  CHECK(shard.began.at(1) - shard.began.at(0) >= 2 * kChangeTakes);
}

TEST_CASE("a feed that waits for its next tick still learns that its token was revoked") {
  const GuardedBook guarded;
  const Client client = guarded.As(guarded.Issue("feed", Role::kOperator));
  std::promise<void> revoked;
  int sent = 0;
  const absl::Status ended = client.FeedPrices(
      [&](const std::stop_token& stop) -> std::optional<NamedValues> {
        if (++sent == 2) revoked.get_future().wait();
        if (sent <= 2) return NamedValues{{"listed.USD-SEP", Decimal(65'000 + sent)}};
        while (!stop.stop_requested()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return std::nullopt;
      },
      [&](const PricesResult& /*result*/, uint64_t /*ticks*/) {
        Must(RevokeToken(guarded.tokens, "feed"));
        revoked.set_value();
      });
  CHECK(absl::IsUnauthenticated(ended));
  CHECK(guarded.kept.book->GetStatus().market_version == 2);
}

TEST_CASE("the age of the prices counts from their last change, through snapshots and restarts") {
  using std::chrono::hours;
  const TempFolder temp;
  hours ago(5);
  const auto open = [&] {
    return KeptBook({.folder = temp.path(),
                     .snapshot_after_bytes = 1,
                     .clock = [&] { return UtcNow() - ago; },
                     .tidies_in_background = false});
  };
  const auto age_of = [](const KeptBook& kept) {
    return std::chrono::round<hours>(
        std::chrono::milliseconds(Must(kept.book->GetStatus().prices_age_milliseconds)));
  };
  CHECK(age_of(open()) == hours(5));
  {
    const KeptBook kept = open();
    ago = hours(3);
    Must(kept.book->SetPrices({{"listed.USD-SEP", Decimal(65'100)}}));
    CHECK(age_of(kept) == hours(0));
    ago = hours(1);
    Must(kept.book->WidenLimit({RequestId("w"), "USD-SEP"}));
  }
  {
    const KeptBook kept = open();
    CHECK(age_of(kept) == hours(3));
    for (const Command& command : MixedCommands(1, 400)) {
      if (!std::holds_alternative<Update>(command) && !std::holds_alternative<Clearing>(command))
        kept.Run({&command, 1});
    }
    Must(kept.store->RunUpkeep());
    REQUIRE(kept.store->Status().snapshot_sequence > 2);
  }
  CHECK(age_of(open()) == hours(3));
}

}  // namespace
}  // namespace plimsoll
