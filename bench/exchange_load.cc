#include "plimsoll/bench/exchange_load.h"

#include <array>

namespace plimsoll {
namespace {

constexpr size_t kTradesInSection = 9;
constexpr size_t kForwardsInCode = 10;

struct SectionGroups {
  AccountId account;
  std::array<size_t, 3> groups;
};

Deal DrawCommodityForward(const Market& market, Dice& random) {
  const int days = random.From(3, 365);
  const CommodityRanges& ranges = market.commodity().ranges().front();
  return {.product = Product::kCommodityForward,
          .side = random.Coin() ? Side::kBuy : Side::kSell,
          .end = market.data().as_of + days,
          .price = Decimal(static_cast<int>(ranges.ForwardPrice(days)) + random.From(-50, 50)),
          .instrument = ranges.commodity().name,
          .quantity = Decimal(random.From(1, 1'000))};
}

}  // namespace

Deal DrawListed(const Market& market, size_t group, Dice& random) {
  const ListedData& listed = market.data().listed;
  const size_t options = listed.options.size() / listed.futures.size();
  const size_t index = random.Below(3) == 0
                           ? group
                           : listed.futures.size() + (group * options) + random.Below(options);
  const Contract& contract = market.listed().grid().contracts()[index];
  return {.product = Product::kListed,
          .side = random.Coin() ? Side::kBuy : Side::kSell,
          .price = contract.prices.settlement_price + Decimal(random.From(0, 5)),
          .instrument = contract.name,
          .quantity = Decimal(random.From(1, 100))};
}

absl::StatusOr<std::vector<Order>> AddSections(const ReferenceLoad& load,
                                               std::span<const AccountId> codes,
                                               const std::string& tag, size_t each, size_t orders,
                                               Dice& random) {
  const Market& market = *load.market;
  const Decimal allotment(10'000'000);
  BookRows rows;
  std::vector<SectionGroups> sections;
  for (const AccountId& code : codes) {
    const AccountId broker(code.text() + tag);
    rows.account_terms.push_back(
        {"", {broker, code, Multiply(allotment, Decimal(static_cast<int>(each)))}});
    for (size_t i = 0; i < each; ++i) {
      SectionGroups section{AccountId(fmt::format("{}{}", broker.text(), i))};
      for (size_t& group : section.groups)
        group = random.Below(market.data().listed.futures.size());
      rows.account_terms.push_back({"", {section.account, broker, allotment, i % 2 == 0}});
      for (size_t t = 0; t < kTradesInSection; ++t) {
        rows.trades.push_back(
            {"",
             {section.account, TradeId(std::to_string(t)),
              DrawListed(market, section.groups.at(t % section.groups.size()), random)}});
      }
      sections.push_back(std::move(section));
    }
  }
  PLIMSOLL_TRY(load.book->Load(rows).status());
  std::vector<Order> drawn;
  drawn.reserve(orders);
  while (drawn.size() < orders) {
    const SectionGroups& section = sections[random.Below(sections.size())];
    drawn.push_back(
        {section.account, OrderId(std::to_string(drawn.size())),
         DrawListed(market, section.groups.at(random.Below(section.groups.size())), random)});
  }
  return drawn;
}

absl::StatusOr<std::vector<Order>> AddCommodityTrades(const ReferenceLoad& load,
                                                      std::span<const AccountId> codes,
                                                      size_t orders, Dice& random) {
  for (const AccountId& code : codes) {
    for (size_t t = 0; t < kForwardsInCode; ++t) {
      const Trade trade{code, TradeId(fmt::format("goods{}", t)),
                        DrawCommodityForward(*load.market, random)};
      PLIMSOLL_TRY(load.book->BookTrade(trade).status());
    }
  }
  std::vector<Order> drawn;
  drawn.reserve(orders);
  while (drawn.size() < orders) {
    drawn.push_back({codes[random.Below(codes.size())],
                     OrderId(fmt::format("goods{}", drawn.size())),
                     DrawCommodityForward(*load.market, random)});
  }
  return drawn;
}

}  // namespace plimsoll
