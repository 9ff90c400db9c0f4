#include "plimsoll/server/feed/sampler.h"

#include <algorithm>
#include <tuple>

namespace plimsoll {
namespace {

// Returns the use in percent, rounded down to hundredths so that it never shows a warning level
// that has not been reached.
std::optional<Decimal> UseOf(Money limit, Money funds) {
  if (funds <= Money()) return limit < Money() ? std::nullopt : std::optional(Decimal());
  const Int128 used = std::max(Money(), funds - limit).amount().nanos();
  return Decimal::FromNanos(used * 10'000 / funds.amount().nanos() *
                            (Decimal::kNanosPerUnit / 100));
}

}  // namespace

Sampler::Changes Sampler::Sample(UtcTime now) {
  Changes changes{book_.market()->version()};
  const bool new_market =
      std::exchange(market_version_, changes.market_version) != changes.market_version;
  ++samples_;
  for (const CodeView& opened : book_.CodesAfter(codes_.size())) codes_.push_back({opened});
  for (Code& code : codes_) {
    if (new_market || code.accounts.empty() || code.changes != code.view.changes())
      Read(code, now, changes);
  }
  return changes;
}

void Sampler::Read(Code& code, UtcTime now, Changes& changes) {
  // A code that has moved to another shard gives no sample, so all its accounts get kEnded below.
  CodeSample sample =
      code.view.Sample(with_refusals_ ? std::optional(code.refusals) : std::nullopt)
          .value_or(CodeSample{.changes = code.changes, .refusal_count = code.refusals});
  code.changes = sample.changes;
  code.refusals = sample.refusal_count;
  const Trading trading = sample.trading;
  const uint64_t version = sample.market_version;

  for (RecentRefusals::Refusal& refusal : sample.refusals)
    changes.refusals.emplace_back(code.view.id(), std::move(refusal));
  for (const Gauge& gauge : sample.gauges) {
    if (!code.accounts.contains(gauge.node))
      code.accounts[gauge.node] = {rows_++, {gauge.account, code.view.id(), LimitEvent::kEnded}};
    Seen& seen = code.accounts[gauge.node];
    seen.sample_number = samples_;
    LimitUpdate& update = seen.update;
    auto kept =
        std::tie(update.event, update.limit, update.funds, update.margin_call, update.trading);
    const std::tuple latest{LimitEvent::kChanged, gauge.limit, gauge.funds, gauge.margin_call,
                            trading};
    if (kept == latest) continue;
    kept = latest;
    update.use = UseOf(gauge.limit, gauge.funds);
    update.market_version = version;
    update.time = now;
    changes.updates.emplace_back(seen.row, update);
  }
  for (auto& [node, seen] : code.accounts) {
    if (seen.sample_number == samples_ || seen.update.event == LimitEvent::kEnded) continue;
    seen.update = {.account = seen.update.account,
                   .code = code.view.id(),
                   .event = LimitEvent::kEnded,
                   .use = Decimal(),
                   .trading = trading,
                   .market_version = version,
                   .time = now};
    changes.updates.emplace_back(seen.row, seen.update);
  }
}

}  // namespace plimsoll
