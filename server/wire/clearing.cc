#include "plimsoll/server/wire/clearing.h"

#include <algorithm>
#include <span>

#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll::wire {
namespace {

constexpr size_t kPageBytes = size_t{1} << 20U;
constexpr size_t kPageLines = 2'000;
constexpr size_t kMostFiles = 10'000;

absl::Status ReadLastPage(const v1::MarketPage& page, MarketChange& change) {
  change.id = RequestId(page.id());
  change.dry_run = page.dry_run();
  change.force = page.force();
  change.reset_values = page.reset_values();
  PLIMSOLL_READ_FIELD(page, as_of, change.as_of);
  for (const auto& [name, value] : page.values()) {
    PLIMSOLL_TRY(At("values: " + Quote(name), Read(value, change.values[name])));
  }
  return absl::OkStatus();
}

void WritePlan(const MarketPlan& plan, v1::MarketPlan* out) {
  for (const MarketPlan::Move& move : plan.moves) {
    v1::PriceMove* message = out->add_moves();
    message->set_name(move.name);
    Write(move.before, message->mutable_before());
    Write(move.after, message->mutable_after());
  }
  for (const MarketPlan::Call& call : plan.calls) {
    v1::PlannedCall* message = out->add_calls();
    message->set_account(call.account.text());
    message->set_asset(call.asset);
    Write(call.amount, message->mutable_amount());
  }
  for (const std::string& fault : plan.faults) out->add_faults(fault);
}

absl::Status ReadPlan(const v1::MarketPlan& message, MarketPlan& out) {
  for (const v1::PriceMove& move : message.moves()) {
    out.moves.push_back({move.name()});
    PLIMSOLL_READ_FIELD(move, before, out.moves.back().before);
    PLIMSOLL_READ_FIELD(move, after, out.moves.back().after);
  }
  for (const v1::PlannedCall& call : message.calls()) {
    out.calls.push_back({AccountId(call.account()), call.asset()});
    PLIMSOLL_READ_FIELD(call, amount, out.calls.back().amount);
  }
  out.faults = {message.faults().begin(), message.faults().end()};
  return absl::OkStatus();
}

}  // namespace

void SendMarket(const MarketChange& change, const MarketBundle& bundle,
                const std::function<bool(v1::MarketPage&)>& send) {
  for (const auto& [path, content] : bundle.files) {
    for (size_t at = 0; at == 0 || at < content.size(); at += kPageBytes) {
      v1::MarketPage page;
      v1::FilePart* part = page.add_files();
      part->set_path(path);
      part->set_content(content.substr(at, kPageBytes));
      if (!send(page)) return;
    }
  }
  v1::MarketPage last;
  last.set_id(change.id.text());
  if (change.as_of) Write(*change.as_of, last.mutable_as_of());
  for (const auto& [name, value] : change.values) Write(value, &(*last.mutable_values())[name]);
  last.set_market_file(bundle.main);
  last.set_dry_run(change.dry_run);
  last.set_force(change.force);
  last.set_reset_values(change.reset_values);
  last.set_last(true);
  send(last);
}

absl::Status ReceiveMarket(const std::function<bool(v1::MarketPage&)>& receive,
                           MarketChange& change, MarketBundle& bundle) {
  size_t bytes = 0;
  for (v1::MarketPage page; receive(page);) {
    PLIMSOLL_TRY(CheckAllKnown(page));
    // It would be passed over, and the change made for real.
    if (page.dry_run() && !page.last()) return BadInput("dry_run: goes on the last page");
    for (const v1::FilePart& part : page.files())
      bundle.files[Label(part.path())] += part.content();
    bytes += page.ByteSizeLong();
    if (bytes > kLargestBundleBytes || bundle.files.size() > kMostFiles) {
      return absl::OutOfRangeError(
          fmt::format("files: a market takes at most {} of them, with {} MiB in all", kMostFiles,
                      kLargestBundleBytes >> 20U));
    }
    if (!page.last()) continue;
    bundle.main = page.market_file();
    if (bundle.main.empty() && !bundle.files.empty()) return BadInput("market_file: is missing");
    return ReadLastPage(page, change);
  }
  return BadInput("last: the stream ended without a last page, so nothing was changed");
}

bool SendStatement(const Statement& statement, const std::function<bool(v1::Statement&)>& send) {
  const size_t longest = std::max({size_t{1}, statement.balances.size(), statement.lines.size(),
                                   statement.cancelled_orders.size()});
  for (size_t first = 0; first < longest; first += kPageLines) {
    const auto slice = [first](const auto& list) {
      const std::span rest = std::span(list).subspan(std::min(first, list.size()));
      return rest.first(std::min(rest.size(), kPageLines));
    };
    v1::Statement part;
    Write(statement.as_of, part.mutable_as_of());
    Write(statement.limit, part.mutable_limit());
    for (const Statement::Balance& balance : slice(statement.balances)) {
      v1::StatementBalance* out = part.add_balances();
      out->set_asset(balance.asset);
      Write(balance.opening, out->mutable_opening());
      Write(balance.closing, out->mutable_closing());
    }
    for (const StatementLine& line : slice(statement.lines)) {
      v1::StatementLine* out = part.add_lines();
      out->set_trade_id(line.trade.text());
      Write(line.date, out->mutable_date());
      out->set_kind(static_cast<v1::Payout>(line.kind));
      out->set_asset(line.asset);
      Write(line.amount, out->mutable_amount());
      out->set_section(line.section.text());
      out->set_instrument(line.instrument);
    }
    for (const OrderId& id : slice(statement.cancelled_orders))
      part.add_cancelled_orders(id.text());
    if (!send(part)) return false;
  }
  return true;
}

absl::Status Append(const v1::Statement& part, std::vector<Statement>& statements) {
  if (statements.empty() || statements.back().limit.account.text() != part.limit().account())
    statements.emplace_back();
  Statement& out = statements.back();
  PLIMSOLL_READ_FIELD(part, as_of, out.as_of);
  PLIMSOLL_TRY(Read(part.limit(), out.limit));
  for (const v1::StatementBalance& balance : part.balances()) {
    out.balances.push_back({balance.asset()});
    PLIMSOLL_READ_FIELD(balance, opening, out.balances.back().opening);
    PLIMSOLL_READ_FIELD(balance, closing, out.balances.back().closing);
  }
  for (const v1::StatementLine& line : part.lines()) {
    const Payout kind =
        v1::Payout_IsValid(line.kind()) ? static_cast<Payout>(line.kind()) : Payout::kUnspecified;
    out.lines.push_back({.trade = TradeId(line.trade_id()),
                         .kind = kind,
                         .asset = line.asset(),
                         .section = AccountId(line.section()),
                         .instrument = line.instrument()});
    PLIMSOLL_READ_FIELD(line, date, out.lines.back().date);
    PLIMSOLL_READ_FIELD(line, amount, out.lines.back().amount);
  }
  for (const std::string& id : part.cancelled_orders()) out.cancelled_orders.emplace_back(id);
  return absl::OkStatus();
}

void Write(const MarketResult& result, v1::MarketResult* out) {
  out->set_market_version(result.market_version);
  Write(result.as_of, out->mutable_as_of());
  for (const std::string& warning : result.warnings) out->add_warnings(warning);
  out->set_repeated(result.repeated);
  for (const std::string& refusal : result.forced) out->add_forced(refusal);
  if (result.plan) WritePlan(*result.plan, out->mutable_plan());
}

absl::Status Read(const v1::MarketResult& message, MarketResult& out) {
  out = {message.market_version(),
         {},
         {message.warnings().begin(), message.warnings().end()},
         message.repeated(),
         {message.forced().begin(), message.forced().end()}};
  if (message.has_plan()) PLIMSOLL_TRY(ReadPlan(message.plan(), out.plan.emplace()));
  return Read(message.as_of(), out.as_of);
}

}  // namespace plimsoll::wire
