#include "plimsoll/server/journal/backup.h"

#include <future>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/app/server.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

struct BackedUp {
  TempFolder temp;
  KeptBook kept{{.folder = temp.path() / "data", .snapshot_after_bytes = 1}};
  std::unique_ptr<Server> server =
      Must(Server::Start(*kept.book, {.listen = "127.0.0.1:0", .store = kept.store.get()}));
  Client client = Must(Client::Connect(server->address()));
};

TEST_CASE_METHOD(BackedUp, "a backup under load restores to a state that the server had") {
  std::map<uint64_t, std::string> had = {{0, HashOf(*kept.book)}};
  std::future<void> load = std::async(std::launch::async, [&] {
    for (const Command& command : MixedCommands(21, 500)) {
      Must(Send(client, command));
      had[kept.store->Status().sequence] = HashOf(*kept.book);
    }
  });
  std::vector<BackupSummary> backups;
  std::vector<StoreStatus> hashed;
  while (load.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
    if (backups.size() == 20) continue;
    backups.push_back(Must(client.TakeBackup(temp.path() / std::to_string(backups.size()))));
    hashed.push_back(Must(client.GetStorage(true)));
  }
  load.get();

  std::set<uint64_t> moments;
  for (size_t i = 0; i < backups.size(); ++i) {
    const std::filesystem::path folder = temp.path() / fmt::format("restored-{}", i);
    const Restored restored = Must(RestoreBackup(temp.path() / std::to_string(i), folder));
    CHECK(restored.sequence == backups[i].sequence);
    CHECK(restored.state_hash == had.at(restored.sequence));
    CHECK(HashOf(*KeptBook({folder}).book) == restored.state_hash);
    CHECK(hashed[i].state_hash == had.at(hashed[i].sequence));
    moments.insert(restored.sequence);
  }
  CHECK(moments.size() > 2);
}

TEST_CASE_METHOD(BackedUp, "a bad backup restores nothing, and a good one overwrites nothing") {
  kept.Run(MixedCommands(22, 30));
  const std::filesystem::path good = temp.path() / "good";
  const std::filesystem::path folder = temp.path() / "restored";
  Must(client.TakeBackup(good));
  const std::string bytes = Must(ReadBytes(good, 64 * kMebibyte));
  const auto error_of = [&](std::string_view changed) {
    const std::string error = ErrorOf(RestoreBackup(temp.Write("bad", changed), folder));
    CHECK(std::filesystem::is_empty(folder));
    return error;
  };
  CHECK_THAT(error_of(bytes.substr(0, bytes.size() / 2)), Contains("bad: is cut short"));
  CHECK_THAT(error_of(bytes + "x"), Contains("bad: is damaged"));
  CHECK_THAT(error_of(std::string(bytes).replace(bytes.size() / 2, 4, "flip")),
             Contains("damaged"));
  CHECK_THAT(error_of(std::string(bytes).replace(23, 1, "\10")), Contains("is in stored format 8"));
  CHECK_THAT(error_of("account,asset\n"), Contains("bad: is not a backup"));
  CHECK(Must(RestoreBackup(good, folder)).state_hash == HashOf(*kept.book));
  CHECK_THAT(ErrorOf(RestoreBackup(good, folder)), Contains("holds a book already"));
  CHECK_THAT(ErrorOf(RestoreBackup(good, temp.path() / "data")), Contains("is in use"));
}

// Adds what the workload lacks: a listing, a session's orders, a call that falls overdue, and a
// default that ends with closed accounts.
void AddWhatFormat7Has(Book& book, const std::string& name) {
  const AccountId code(name);
  const AccountId broker(name + "/B");
  const RequestId id(name);
  const UtcTime noon = StartOf(book.GetStatus().as_of) + std::chrono::hours(12);
  book.SetTime(noon);
  const FutureListing future{name,        "X",        Day("2026-06-18"), Decimal(1'000),
                             Decimal(50), Decimal(1), Decimal(1)};
  Must(book.UpdateMarket({.id = id, .futures = {future}}));
  Must(book.DefineAccount({.account = code, .member = "BANK", .group = "BANKS"}));
  Must(book.DefineAccount({broker, code}));
  Deposit(book, code, "1000");
  const Deal deal{.product = Product::kListed,
                  .side = Side::kBuy,
                  .price = Decimal(1'000),
                  .instrument = name,
                  .quantity = Decimal(1)};
  for (const char* order : {"gone", "open"})
    Must(book.PlaceOrder({code, OrderId(order), deal, Day("2026-01-15"), name + order}));
  Must(book.CancelOrders({.id = id, .session = name + "gone"}));
  Must(book.FillOrder({code, TradeId("late"), OrderId("gone"), Decimal(1)}));
  Must(book.BookTrade({broker, TradeId("lost"), deal}));
  Must(book.RestrictCode({broker, id, Trading::kSuspended}));
  Must(book.CloseOutPositions({.account = broker, .id = id, .prices = {{name, Decimal(990)}}}));
  Must(book.CloseAccount({broker, RequestId("close")}));
  Must(book.AdjustBalances({code, id, {{"RUB", Decimal(-1'000)}}, "a fine"}));
  book.SetTime(noon + std::chrono::hours(2));
  book.ReviewCalls();
}

// Run by name, when there is a new stored format; tests/stored/README.md says how.
TEST_CASE("write a stored sample", "[.]") {
  namespace fs = std::filesystem;
  const std::vector<Command> commands = MixedCommands(31, 330);
  const TempFolder temp;
  const auto keep = [&](size_t snapshot_after) {
    return KeptBook({.folder = temp.path(), .snapshot_after_bytes = snapshot_after, .boot = 0});
  };
  {
    const KeptBook first = keep(1);
    first.Run(std::span(commands).first(200));
    AddWhatFormat7Has(*first.book, "earlier");
    Must(first.store->RunUpkeep());
  }
  const KeptBook second = keep(64 * kMebibyte);
  Must(ForgetOldIds(*second.book));
  second.Run(std::span(commands).subspan(200));
  Must(second.book->SetPrices(
      {{"listed.USD-SEP", Decimal(68'000)}, {"commodity.WHEAT", Decimal(15'100)}}));
  Must(second.book->SetPrices({{"listed.USD-SEP", Decimal(65'100)},
                               {"listed.USD-SEP-C66000", Decimal(1'300)},
                               {"curve.RUB.1Y", Decimal(8)}}));
  AddWhatFormat7Has(*second.book, "later");
  Must(second.store->AwaitDurable());
  fs::copy(temp.path(), "data", fs::copy_options::recursive);
  CHECK(second.store->Status().snapshot_sequence > 0);
}

}  // namespace
}  // namespace plimsoll
