#include <future>

#include "plimsoll/server/journal/audit.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

using namespace std::chrono_literals;

// With a clock that moves only when told.
struct Stocked {
  void Restart() {
    kept.reset();
    kept = std::make_unique<KeptBook>(options);
  }
  void Pass(std::chrono::hours time) {
    now = now.load() + time;
    Must(kept->store->RunUpkeep());
  }
  std::vector<AuditEntry> Audit(const AuditQuery& query = {}) const {
    std::vector<AuditEntry> entries;
    Must(ReadAudit(kept->store->View(), query, [&](const AuditEntry& entry) {
      entries.push_back(entry);
      return absl::OkStatus();
    }));
    return entries;
  }

  TempFolder temp;
  std::atomic<UtcTime> now = StartOf(Day("2025-06-30")) + 9h;
  StoreOptions options{.folder = temp.path() / "data", .clock = [this] { return now.load(); }};
  std::unique_ptr<KeptBook> kept = std::make_unique<KeptBook>(options);
  AccountId a{"A"};
};

TEST_CASE_METHOD(Stocked, "a book that is restarted goes on as one that is not") {
  const uint64_t seed = GENERATE(1U, 2U, 3U);
  options.snapshot_after_bytes = seed == 1 ? options.snapshot_after_bytes : 1;
  const std::unique_ptr<Book> twin = WorkloadBook();
  size_t errors = 0;
  size_t step = 0;
  for (const Command& command : MixedCommands(seed, 400)) {
    const std::string answer = Must(Send(*twin, command));
    REQUIRE(Must(Send(*kept->book, command)) == answer);
    errors += answer.starts_with("error") ? 1 : 0;
    if (++step % 50 != 0) continue;
    Must(kept->store->RunUpkeep());
    Restart();
    REQUIRE(HashOf(*kept->book) == HashOf(*twin));
    REQUIRE(kept->book->ListLimits() == twin->ListLimits());
    REQUIRE(kept->book->GetShifts().proposals == twin->GetShifts().proposals);
    if (std::holds_alternative<BestQuotes>(command)) continue;
    REQUIRE(Must(Send(*kept->book, command)) == answer);
    REQUIRE(HashOf(*kept->book) == HashOf(*twin));
  }
  CHECK(errors < 100);
  CHECK(Must(kept->book->GetStatement(a)) == Must(twin->GetStatement(a)));
  CHECK((kept->store->Status().snapshot_sequence > 0) == (seed != 1));
  CHECK(kept->warnings.empty());
  const auto values = [&](const Book& book) {
    std::vector<Money> all;
    for (const Positions::HeldTrade& trade : Must(book.ListPositions(a)).trades)
      all.push_back(trade.value);
    return all;
  };
  CHECK(values(*kept->book) == values(*twin));
}

TEST_CASE_METHOD(Stocked, "the journal holds what threads did at once, market changes among them") {
  std::vector<std::future<void>> threads;
  for (const char* code : {"A", "B", "C"}) {
    threads.push_back(std::async(std::launch::async, [&, code] {
      CodeScript script(code, static_cast<uint64_t>(code[0]));
      for (int i = 0; i < 400; ++i) {
        Must(Send(*kept->book, script.Next()));
        Must(kept->store->AwaitDurable());
      }
    }));
  }
  MarketScript market(7);
  for (int i = 0; i < 25; ++i) Must(Send(*kept->book, market.Next()));
  for (std::future<void>& thread : threads) thread.get();
  const std::string hash = HashOf(*kept->book);
  const std::vector<AccountLimit> limits = kept->book->ListLimits();
  Restart();
  CHECK(HashOf(*kept->book) == hash);
  CHECK(kept->book->ListLimits() == limits);
}

TEST_CASE_METHOD(Stocked, "an id lasts for its stated time over restarts, and is then forgotten") {
  Must(kept->book->OpenAccount(a));
  const CollateralMove move{a, RequestId("m"), "RUB", Decimal(1'000'000)};
  const Order open{a, OrderId("open"), Dollars("10", "63")};
  const Order closed{a, OrderId("closed"), Dollars("10", "63")};
  Pass(167h);
  Must(kept->book->MoveCollateral(move));
  for (const Order& order : {open, closed}) REQUIRE(Must(kept->book->PlaceOrder(order)).accepted);
  Must(kept->book->CancelOrder({a, RequestId("c"), closed.id}));
  const size_t bytes = EncodeState(CopyState(*kept->book)).size();
  for (const auto wait : {1h, 100h, 67h}) {
    Pass(wait);
    Restart();
    CHECK(Must(kept->book->MoveCollateral(move)).repeated);
    CHECK(Must(kept->book->PlaceOrder(closed)).repeated);
  }
  Pass(1h);
  Restart();
  CHECK(EncodeState(CopyState(*kept->book)).size() < bytes);
  CHECK(Must(kept->book->PlaceOrder(open)).repeated);
  CHECK_FALSE(Must(kept->book->PlaceOrder(closed)).repeated);
  CHECK(Must(kept->book->MoveCollateral(move)).balance == Decimal(2'000'000));
}

TEST_CASE_METHOD(Stocked, "a steady flow does not grow the folder without end") {
  options.snapshot_after_bytes = 1;
  options.keep_ids = 24h;
  options.keep_audit = std::chrono::days(2);
  // A snapshot late in a day would put off the one that drops that day's old records.
  options.tidies_in_background = false;
  Restart();
  Deposit(*kept->book, a, "1000000");
  std::vector<uintmax_t> sizes;
  for (int day = 0; day < 16; ++day) {
    for (int i = 0; i < 1'000; ++i) {
      const std::string id = fmt::format("{}-{}", day, i);
      Must(kept->book->PlaceOrder({a, OrderId(id), Dollars(std::to_string(i + 1), "63")}));
      Must(kept->book->CancelOrder({a, RequestId(id), OrderId(id)}));
    }
    Pass(24h);
    Restart();
    sizes.push_back(0);
    for (const auto& file : std::filesystem::directory_iterator(options.folder / "db"))
      sizes.back() += file.file_size();
  }
  CHECK(*std::max_element(sizes.begin() + 12, sizes.end()) <
        *std::max_element(sizes.begin(), sizes.begin() + 6) * 5 / 4);
  CHECK(Audit().front().time >= now.load() - std::chrono::days(4));
  CHECK(Audit({a, Day("2025-07-15"), Day("2025-07-15")}).size() == 2'000);
}

TEST_CASE_METHOD(Stocked, "the audit says who did what and when, by code and date") {
  const std::string ann = "back office";
  {
    const ScopedCallerName acting(ann);
    kept->Run(std::vector{CodeScript("A", 1).Next(), CodeScript("B", 1).Next()});
  }
  Pass(24h);
  Must(kept->book->PlaceOrder({a, OrderId("o"), Dollars("10", "63")}));
  now = now.load() - 72h;
  kept->Run(std::vector<Command>{MarketScript(1).NextClearing()});

  const auto actions = [&](const AuditQuery& query) {
    std::string all;
    for (const AuditEntry& entry : Audit(query))
      all += fmt::format("{} {};", entry.action, entry.account.text());
    return all;
  };
  CHECK(actions({a}) ==
        "define_account A;define_account A/B;define_account A/S;move_collateral A;place_order "
        "A;settle A;");
  CHECK(actions({AccountId("B/S")}) == "define_account B/S;");
  CHECK(actions({.from = Day("2025-07-01")}) == "place_order A;run_clearing ;settle A;settle B;");
  CHECK(Audit({.to = Day("2025-06-30")}).size() == 8);
  CHECK(Audit({.from = Day("2025-07-02")}).empty());
  CHECK(Audit({a}).at(3) ==
        AuditEntry{1, StartOf(Day("2025-06-30")) + 9h, ann, a, a, "move_collateral", "first",
                   "accepted=true reason=within_limit asset=RUB amount=900000000"});
  CHECK_THAT(
      Audit({a}).at(4).detail,
      Contains("product=fx_forward side=buy currency=USD notional=10 end=2025-07-30 price=63"));
}

TEST_CASE_METHOD(Stocked, "a folder in use, of a newer format or of something else is refused") {
  CHECK_THAT(ErrorOf(Store::Open(options)), Contains("data: is in use by another server"));
  kept.reset();
  temp.Write("data/FORMAT", "plimsoll stored format 8\n");
  CHECK_THAT(ErrorOf(Store::Open(options)),
             Contains("is in stored format 8, and this release reads up to format 7"));
  CHECK_THAT(ErrorOf(Store::Open({temp.path()})),
             Contains("is not a data folder, and holds 'data'"));
}

TEST_CASE_METHOD(Stocked, "a first start that was cut short is taken up again") {
  const std::string hash = HashOf(*kept->book);
  kept.reset();
  std::filesystem::rename(options.folder / "db", options.folder / "db.new");
  const bool format_written = GENERATE(false, true);
  if (!format_written) std::filesystem::remove(options.folder / "FORMAT");
  CHECK(Must(Store::Open(options))->TakeState().has_value() == format_written);
  Restart();
  CHECK(HashOf(*kept->book) == hash);
}

TEST_CASE_METHOD(Stocked, "a folder whose setting aside was cut short is as it was") {
  Must(kept->book->OpenAccount(a));
  const std::string hash = HashOf(*kept->book);
  const std::array names = {"db", "HEAD", "FORMAT"};
  // Any of the moves may have reached the disk.
  for (unsigned moved = 0; moved < 8; ++moved) {
    kept.reset();
    const std::filesystem::path draft = options.folder / "aside.new";
    REQUIRE(std::filesystem::create_directory(draft));
    for (size_t i = 0; i < names.size(); ++i) {
      if (((moved >> i) & 1U) != 0)
        std::filesystem::rename(options.folder / names.at(i), draft / names.at(i));
    }
    Restart();
    CHECK(HashOf(*kept->book) == hash);
  }
}

TEST_CASE_METHOD(Stocked, "a folder can be set aside twice at one record, and each copy opens") {
  const BookState state = CopyState(*kept->book);
  kept.reset();
  for (int i = 0; i < 2; ++i) Must(Must(Store::Open(options))->Seed(state, 0, ""));
  for (const char* name : {"up-to-0", "up-to-0-2", "."})
    CHECK(HashOf(*KeptBook({options.folder / name}).book) == StateHash(state));
}

}  // namespace
}  // namespace plimsoll
