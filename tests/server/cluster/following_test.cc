#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/tests/server/support/replicated_book.h"

namespace plimsoll {
namespace {

TEST_CASE("a standby that follows the facts has the primary's limits, and then gives its answers") {
  const std::vector<Command> commands = MixedCommands(GENERATE(1U, 2U, 3U), 500);
  ReplicatedBook shard(WorkloadBook());
  for (size_t i = 0; i < 400; ++i) {
    CAPTURE(i);
    Must(Send(shard.primary(), commands[i]));
    if (i % 150 == 149) Must(ForgetOldIds(shard.primary()));
    shard.CheckStandby();
  }
  // Some are retries.
  for (const Command& command : std::span(commands).subspan(350)) {
    if (!std::holds_alternative<BestQuotes>(command))
      REQUIRE(Must(Send(shard.standby(), command)) == Must(Send(shard.primary(), command)));
  }
}

TEST_CASE(
    "a code that is moved takes its limits, ids and statement along, and never trades twice") {
  const AccountId code("A");
  ReplicatedBook from(WorkloadBook());
  ReplicatedBook to(WorkloadBook());
  const std::unique_ptr<Book> whole = WorkloadBook();
  CodeScript script("A", 5);
  std::vector<Command> sent;
  const auto step = [&](Book& book) {
    // The script's second code would stay behind, so what concerns it is left out.
    const auto needs_partner = [](const Command& command) {
      const auto* terms = std::get_if<AccountTerms>(&command);
      return std::holds_alternative<Transfer>(command) || (terms != nullptr && terms->member);
    };
    sent.push_back(script.Next());
    while (needs_partner(sent.back())) sent.back() = script.Next();
    REQUIRE(Must(Send(book, sent.back())) == Must(Send(*whole, sent.back())));
  };
  const auto clear = [&, clearing = MarketScript(1).NextClearing()](Book& book) {
    Must(book.RunClearing(clearing.change));
  };
  for (int i = 0; i < 60; ++i) step(from.primary());
  clear(from.primary());
  clear(*whole);
  for (int i = 0; i < 30; ++i) step(from.primary());
  const auto offer = [&](const std::string& id) {
    Must(Depart(from.primary(), {code, id, "b"}));
    CHECK(absl::IsUnavailable(
        Send(from.primary(), CollateralMove{code, RequestId("x"), "RUB", Decimal(1)}).status()));
    CHECK(absl::IsUnavailable(Send(from.primary(), MarketScript(2).NextUpdate()).status()));
    const std::string bytes =
        EncodeCodeTransfer(*BookView(from.primary()).moves()->leaving.at(code));
    Must(Receive(to.primary(), std::make_shared<CodeTransfer>(Must(DecodeCodeTransfer(bytes)))));
    std::string refusal = BookView(to.primary()).moves()->last_refusal;
    Must(ReleaseCode(from.primary(), {code, !refusal.empty()}));
    from.CheckStandby();
    to.CheckStandby();
    return refusal;
  };

  CHECK_THAT(offer("1"), Contains("market"));
  step(from.primary());
  clear(to.primary());
  CHECK(offer("2").empty());
  CHECK(from.primary().ListLimits().empty());
  CHECK(to.primary().ListLimits() == whole->ListLimits());
  CHECK(Must(to.standby().GetStatement(code)) == Must(whole->GetStatement(code)));
  for (const Command& again : sent)
    REQUIRE(Must(Send(to.primary(), again)) == Must(Send(*whole, again)));
  for (int i = 0; i < 30; ++i) step(to.primary());
}

}  // namespace
}  // namespace plimsoll
