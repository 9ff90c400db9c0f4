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
  PLIMSOLL_TRY(ReadMessageField("as_of", page.has_as_of(), page.as_of(), change.as_of));
  PLIMSOLL_TRY(ReadPlainField("futures", page.futures(), change.futures));
  PLIMSOLL_TRY(ReadPlainField("options", page.options(), change.options));
  return ReadValues(page.values(), change.values);
}

}  // namespace

void WriteValues(const NamedValues& values, ValueMap* out) {
  for (const auto& [name, value] : values) Write(value, &(*out)[name]);
}

absl::Status ReadValues(const ValueMap& values, NamedValues& out) {
  for (const auto& [name, value] : values)
    PLIMSOLL_TRY(At("values: " + Quote(name), Read(value, out[name])));
  return absl::OkStatus();
}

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
  WriteValues(change.values, last.mutable_values());
  WriteField(change.futures, last.mutable_futures());
  WriteField(change.options, last.mutable_options());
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
    // Only the last page's flags are read, so the change would otherwise be made for real.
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
    WriteField(slice(statement.balances), part.mutable_balances());
    WriteField(slice(statement.lines), part.mutable_lines());
    WriteField(slice(statement.cancelled_orders), part.mutable_cancelled_orders());
    if (!send(part)) return false;
  }
  return true;
}

absl::Status Append(const v1::Statement& part, std::vector<Statement>& statements) {
  if (statements.empty() || statements.back().limit.account.text() != part.limit().account())
    statements.emplace_back();
  Statement& out = statements.back();
  PLIMSOLL_TRY(ReadMessageField("as_of", part.has_as_of(), part.as_of(), out.as_of));
  PLIMSOLL_TRY(Read(part.limit(), out.limit));
  PLIMSOLL_TRY(AppendAll(part.balances(), out.balances));
  PLIMSOLL_TRY(AppendAll(part.lines(), out.lines));
  for (const std::string& id : part.cancelled_orders()) out.cancelled_orders.emplace_back(id);
  return absl::OkStatus();
}

}  // namespace plimsoll::wire
