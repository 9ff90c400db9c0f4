#include "plimsoll/server/json/market_json.h"

#include "plimsoll/server/json/book_json.h"

namespace plimsoll {

void WriteBonds(const Market& market, JsonWriter& json) {
  const MarketData& data = market.data();
  json.Object("bonds", [&] {
    for (size_t place = 0; place < data.bonds.size(); ++place) {
      const Bond& bond = data.bonds[place];
      const BondFigures& figures = market.otc().bonds()[place];
      if (bond.redeemed) continue;
      json.Object(bond.name, [&] {
        json.Field("currency", data.currencies[bond.currency].name);
        json.Field("maturity", bond.maturity.ToString());
        json.Field("price", figures.price);
        json.Field("accrued", figures.accrued);
        json.Field("yield", figures.yield / kPercent);
        json.Field("duration", figures.duration);
        json.Field("spread", figures.spread / kPercent);
        json.Field("haircut", bond.haircut);
        json.Field("value", figures.value);
      });
    }
  });
}

void WriteConventions(const MarketData& market, JsonWriter& json) {
  json.Object("conventions", [&] {
    for (const Convention& convention : market.conventions) {
      Deal terms;
#define PLIMSOLL_COPY_TERM(type, name) terms.name = convention.name;
      PLIMSOLL_CONVENTION_TERMS(PLIMSOLL_COPY_TERM)
#undef PLIMSOLL_COPY_TERM
      json.Object(convention.name, [&] {
        WriteDeal(terms, json);
        json.Field("start_days", convention.start_days);
      });
    }
  });
}

}  // namespace plimsoll
