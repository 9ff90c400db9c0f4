#include "plimsoll/server/feed/sampler.h"

#include <algorithm>
#include <tuple>

namespace plimsoll {
namespace {

// Cut to hundredths, so that it never shows a level that is not reached.
std::optional<Decimal> UseOf(Money limit, Money funds) {
  if (funds <= Money()) return limit < Money() ? std::nullopt : std::optional(Decimal());
  const Int128 used = std::max(Money(), funds - limit).amount().nanos();
  return Decimal::FromNanos(used * 10'000 / funds.amount().nanos() *
                            (Decimal::kNanosPerUnit / 100));
}

}  // namespace

Sampler::News Sampler::Look(UtcTime now) {
  News news{accounts_.market()->version()};
  const bool new_market =
      std::exchange(market_version_, news.market_version) != news.market_version;
  ++looks_;
  for (AccountSlot* slot : accounts_.CodesAfter(codes_.size())) codes_.push_back({slot});
  for (Code& code : codes_) {
    if (new_market || code.accounts.empty() ||
        code.changes != code.slot->changes.load(std::memory_order_relaxed))
      Read(code, now, news);
  }
  return news;
}

void Sampler::Read(Code& code, UtcTime now, News& news) {
  Trading trading = Trading::kOpen;
  uint64_t version = 0;
  std::vector<RecentRefusals::Refusal> refusals;
  const std::vector<Gauge> gauges = code.slot->Read([&](Account& account, Workspace& workspace) {
    code.changes = code.slot->changes;
    trading = account.tree().trading();
    version = account.market().version();
    if (with_refusals_)
      refusals = account.refusals().After(std::exchange(code.refusals, account.refusals().count()));
    std::vector<Gauge> ready = account.Gauges(workspace);
    for (const Gauge& gauge : ready) {
      if (code.accounts.contains(gauge.node)) continue;
      code.accounts[gauge.node] = {
          rows_++, {account.tree().id(gauge.node), code.slot->id, LimitEvent::kEnded}};
    }
    return ready;
  });

  for (RecentRefusals::Refusal& refusal : refusals)
    news.refusals.emplace_back(code.slot->id, std::move(refusal));
  for (const Gauge& gauge : gauges) {
    Seen& seen = code.accounts[gauge.node];
    seen.look = looks_;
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
    news.updates.emplace_back(seen.row, update);
  }
  for (auto& [node, seen] : code.accounts) {
    if (seen.look == looks_ || seen.update.event == LimitEvent::kEnded) continue;
    seen.update = {.account = seen.update.account,
                   .code = code.slot->id,
                   .event = LimitEvent::kEnded,
                   .use = Decimal(),
                   .trading = trading,
                   .market_version = version,
                   .time = now};
    news.updates.emplace_back(seen.row, seen.update);
  }
}

}  // namespace plimsoll
