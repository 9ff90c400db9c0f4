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

// A call on an account that no longer has a limit of its own is told with its code.
std::vector<CallRecord> CallsToTell(const CodeSample& sample, const Gauge& gauge) {
  std::vector<CallRecord> calls;
  std::ranges::copy_if(sample.calls, std::back_inserter(calls), [&](const CallRecord& call) {
    return call.account == gauge.account ||
           (gauge.node == kCodeNode &&
            std::ranges::count(sample.gauges, call.account, &Gauge::account) == 0);
  });
  return calls;
}

}  // namespace

Sampler::Changes Sampler::Sample(UtcTime now) {
  Changes changes{book_.market()->version()};
  const bool new_market =
      std::exchange(market_version_, changes.market_version) != changes.market_version;
  ++samples_;
  for (const CodeView& opened : book_.CodesAfter(codes_.size())) codes_.push_back({opened});
  for (Code& code : codes_) {
    if (new_market || code.changes != code.view.changes()) Read(code, now, changes);
  }
  last_sampled_ = now;
  return changes;
}

void Sampler::Read(Code& code, UtcTime now, Changes& changes) {
  // A code that has moved to another shard gives no sample, so all its accounts get kEnded below.
  CodeSample sample =
      code.view.Sample(code.counts, with_details_)
          .value_or(CodeSample{.changes = code.view.changes(), .counts = code.counts});
  // Waiting one more interval lets a margin call and its record come in the same update.
  code.changes = sample.awaits_review ? std::nullopt : std::optional(sample.changes);
  if (sample.awaits_review && !code.accounts.empty()) return;
  code.counts = sample.counts;
  if (code.accounts.empty()) {
    // A code that has come from another shard brings its old calls, which are no news. A call has
    // the time at which its command began, so it may seem a little older than the last sample.
    std::erase_if(sample.calls, [&](const CallRecord& call) {
      return call.ended_at && *call.ended_at + std::chrono::seconds(1) < last_sampled_;
    });
  }

  for (Refusal& refusal : sample.refusals)
    changes.refusals.emplace_back(code.view.id(), std::move(refusal));
  for (FlaggedFill& fill : sample.flagged_fills)
    changes.flagged_fills.emplace_back(code.view.id(), std::move(fill));
  ReadGauges(code, sample, now, changes);
  // A code that was closed before it was first seen gets a row too, for a watcher that names it.
  if (sample.is_closed && code.accounts.empty())
    code.accounts[kCodeNode] = {rows_++, {.account = code.view.id(), .member = sample.member}};
  for (auto& [node, seen] : code.accounts) {
    if (seen.sample_number == samples_ || seen.update.event == LimitEvent::kEnded) continue;
    seen.update = {.account = seen.update.account,
                   .code = code.view.id(),
                   .event = LimitEvent::kEnded,
                   .use = Decimal(),
                   .trading = seen.update.trading,
                   .market_version = sample.market_version,
                   .time = now,
                   .member = seen.update.member,
                   .closed = sample.is_closed,
                   .flagged_fills = seen.update.flagged_fills};
    if (node == kCodeNode) seen.update.calls = sample.calls;
    changes.updates.emplace_back(seen.row, seen.update);
  }
}

void Sampler::ReadGauges(Code& code, const CodeSample& sample, UtcTime now, Changes& changes) {
  for (const Gauge& gauge : sample.gauges) {
    if (!code.accounts.contains(gauge.node))
      code.accounts[gauge.node] = {rows_++, {gauge.account, code.view.id(), LimitEvent::kEnded}};
    Seen& seen = code.accounts[gauge.node];
    seen.sample_number = samples_;
    LimitUpdate& update = seen.update;
    auto kept =
        std::tie(update.event, update.limit, update.funds, update.margin_call, update.trading,
                 update.member, update.closed, update.calls, update.flagged_fills);
    const std::tuple latest{LimitEvent::kChanged,
                            gauge.limit,
                            gauge.funds,
                            gauge.margin_call,
                            gauge.trading,
                            sample.member,
                            false,
                            CallsToTell(sample, gauge),
                            gauge.node == kCodeNode ? sample.counts.flagged_fills : 0};
    if (kept == latest) continue;
    kept = latest;
    update.use = UseOf(gauge.limit, gauge.funds);
    update.market_version = sample.market_version;
    update.time = now;
    changes.updates.emplace_back(seen.row, update);
    // An ended call is told once, so its absence from the next sample is no change.
    std::erase_if(update.calls, [](const CallRecord& call) { return call.ended_at.has_value(); });
  }
}

}  // namespace plimsoll
