#include "plimsoll/engine/input/market/market_tables.h"

#include <algorithm>
#include <set>

#include "plimsoll/engine/input/market/bond_keys.h"
#include "plimsoll/engine/input/market/calendar_keys.h"
#include "plimsoll/engine/input/market/commodity_keys.h"
#include "plimsoll/engine/input/market/convention_keys.h"
#include "plimsoll/engine/input/market/curve_keys.h"
#include "plimsoll/engine/input/market/fx_keys.h"
#include "plimsoll/engine/input/market/listed_keys.h"
#include "plimsoll/engine/input/market/proxy_keys.h"
#include "plimsoll/engine/input/market/quote_keys.h"
#include "plimsoll/engine/input/market/references.h"
#include "plimsoll/engine/input/market/series_keys.h"

namespace plimsoll {
namespace {

constexpr size_t kMostNamed = 200;  // A market may have this many tables of each kind.

class MarketTables {
 public:
  explicit MarketTables(const Section& root) : root_(root) {}

  MarketData Read() {
    root_.Require({"as_of", "base_currency"});
    market_.as_of = root_.Get<Date>("as_of").value_or(Date());
    market_.max_stale_days = static_cast<int>(
        root_.Within<int64_t>("max_stale_days", 0, 36'600).value_or(market_.max_stale_days));
    market_.currencies.push_back({BaseCurrencyName()});
    if (root_.Has("base_currency")) CheckName(root_, "base_currency", market_.currencies[0].name);

    market_.calendars = ReadCalendars(Tables("calendar"), market_.as_of);
    for (const Section& table : Tables("fx")) ReadFx(table);
    ConvertCrossRates(Tables("fx"), market_);
    for (const Section& table : Tables("curve")) ReadCurve(table);
    for (const Section& table : Tables("currency")) ReadCurrency(table);
    for (const Section& table : Tables("curve")) ReadQuotes(table);
    for (const Section& table : Tables("vol")) ReadVolatility(table);
    for (const Section& table : Tables("index")) ReadIndex(table);
    for (const Section& table : Tables("convention")) AddConvention(table, market_);
    for (const Section& table : Tables("curve")) ReadInstrumentKeys(table, market_, CurveOf(table));
    for (const char* kind : {"fx", "curve", "vol"}) ReadProxies(kind, Tables(kind), market_);
    for (const Section& table : Tables("commodity")) AddCommodity(table);
    if (const std::optional<Section> grid = root_.Table("grid"))
      market_.listed = ReadListedData(*grid);
    if (const std::optional<Section> bonds = root_.Table("bonds"))
      market_.bonds = ReadBonds(*bonds, market_);
    ReadDates();
    return std::move(market_);
  }

 private:
  static void CheckName(const Section& table, std::string_view key, const std::string& name) {
    if (name.empty() || name.size() > 64 || !IsPrintable(name) ||
        name.find('.') != std::string::npos) {
      table.Fail(key, "a name must have 1 to 64 bytes, and no dot or control character");
    }
  }

  // If base_currency = "rub" and [currency.RUB] differ only in case, the spelling in capitals,
  // which sorts first, is the currency's name.
  std::string BaseCurrencyName() const {
    std::string name = root_.Get<std::string>("base_currency").value_or("");
    const std::optional<Section> tables =
        root_.IsTable("currency") ? root_.Table("currency") : std::nullopt;
    const std::optional<Section> rates = root_.IsTable("fx") ? root_.Table("fx") : std::nullopt;
    const std::vector<std::string> keys = tables ? tables->Keys() : std::vector<std::string>();
    const std::vector<std::string> foreign = rates ? rates->Keys() : std::vector<std::string>();
    if (std::ranges::count(keys, name) > 0) return name;
    for (const std::string& key : keys) {
      if (EqualsInAnyCase(key, name) && std::ranges::count(foreign, key) == 0)
        return std::min(key, name);
    }
    return name;
  }

  // Returns the currency that a table is named after, or null if there is none. `seen` has the
  // currencies of earlier tables of this kind, so that a second table for one is a fault.
  Currency* CurrencyOf(const Section& table, std::set<CurrencyId>& seen) {
    const absl::StatusOr<CurrencyId> found = FindByName(market_.currencies, table.name(), "");
    if (!found.ok()) return nullptr;
    Currency& currency = market_.currencies[*found];
    if (!seen.insert(*found).second)
      table.Fail("", fmt::format("is a second table for {}", Escape(currency.name)));
    return &currency;
  }

  // Returns a suggestion for a table whose name is close to a currency's, and otherwise empty text.
  std::string AdviceOnCurrency(const Section& table) const {
    std::vector<std::string> known;
    known.reserve(market_.currencies.size());
    for (const Currency& currency : market_.currencies) known.push_back(currency.name);
    return CloseNames(table.name(), known).empty() ? "" : "; or " + Suggest(table.name(), known);
  }

  std::vector<Section> Tables(std::string_view key) const {
    std::vector<Section> tables = root_.NamedTables(key);
    if (tables.size() > kMostNamed) {
      root_.Fail(key, fmt::format("has more than {} tables", kMostNamed));
      return {};
    }
    for (const Section& table : tables) CheckName(table, "", table.name());
    return tables;
  }

  void ReadFx(const Section& table) {
    if (table.name() == market_.currencies[0].name) table.Fail("", "the base currency has no rate");
    const FactorId factor = AddFactor(table, ReadExchangeRate(table), market_);
    market_.currencies.push_back({.name = table.name(), .fx = factor});
  }

  void ReadCurve(const Section& table) {
    Curve& curve = market_.curves.emplace_back(ReadCurveSettings(table));
    if (!table.Has("instruments"))
      curve.pillars = AddPillars(table, "curve." + table.name(),
                                 ReadCurveValues(table, market_.as_of), market_);
  }

  Curve& CurveOf(const Section& table) {
    return *std::ranges::find(market_.curves, table.name(), &Curve::name);
  }

  // This must run after the currencies are read, since FX swaps name one and need its curve.
  void ReadQuotes(const Section& table) {
    const std::optional<Section> quotes = table.Table("quotes");
    if (!quotes || table.Has("instruments")) return;
    const auto calendar = ReadReference(*quotes, "calendar", market_.calendars, "calendar");
    ReadQuoteKeys(*quotes, calendar ? market_.calendars[*calendar].calendar : nullptr, market_,
                  CurveOf(table));
  }

  void ReadVolatility(const Section& table) {
    const Factor pattern{.kind = FactorKind::kVolatility,
                         .change = table.Get<Change>("change").value_or(Change::kRelative)};
    Currency* found = CurrencyOf(table, with_volatility_);
    std::vector<Pillar> pillars =
        AddPillars(table, "vol." + (found != nullptr ? found->name : table.name()),
                   ReadByTenor(table, pattern), market_);
    if (found == nullptr || !found->fx) {
      table.Fail(
          "", fmt::format("is the volatility of a rate, and there is no [fx.{}]{}",
                          Escape(table.name()), found == nullptr ? AdviceOnCurrency(table) : ""));
    } else {
      found->volatility = std::move(pillars);
    }
  }

  void ReadCurrency(const Section& table) {
    Currency* found = CurrencyOf(table, described_);
    if (found == nullptr) {
      table.Fail("", fmt::format("has no rate: add [fx.{}]{}", Escape(table.name()),
                                 AdviceOnCurrency(table)));
      return;
    }
    found->discount = ReadReference(table, "discount", market_.curves, "curve");
    if (const std::optional<Section> special = table.Table("discount_under_csa")) {
      for (const std::string& name : special->Keys()) {
        const absl::StatusOr<CurrencyId> csa = FindByName(market_.currencies, name, "currency");
        const std::optional<CurveId> curve = ReadReference(*special, name, market_.curves, "curve");
        if (special->Check(name, csa.status()) && curve) found->discount_under_csa[*csa] = *curve;
      }
    }
    found->collateral = table.Get<bool>("collateral").value_or(true);
    found->penalty_rate = ReadPenaltyRate(table);
    found->overdraft_rate = table.Within("overdraft_rate", 0.0, 10'000.0).value_or(0);
    if (const auto calendar = ReadReference(table, "calendar", market_.calendars, "calendar")) {
      found->calendar = market_.calendars[*calendar].calendar;
      found->last_known_year = market_.calendars[*calendar].last_known_year;
    }
  }

  static std::shared_ptr<const Series> ReadFixings(const Section& fixings) {
    std::vector<Observation> observations;
    for (const std::string& key : fixings.Keys()) {
      const std::optional<Date> date = Date::Parse(key);
      if (!date) fixings.Fail(key, "is not a date such as 2021-11-19");
      const std::optional<double> rate = fixings.Within(key, -99.0, 10'000.0);
      if (date && rate) observations.push_back({*date, *rate * kPercent});
    }
    std::ranges::sort(observations, {}, &Observation::date);
    return std::make_shared<Series>("fixings", std::move(observations));
  }

  void ReadIndex(const Section& table) {
    table.Require({"currency", "curve", "tenor", "day_count"});
    const std::string tenor = table.Get<std::string>("tenor").value_or("");
    const bool overnight = EqualsLoosely(tenor, "ON") || EqualsLoosely(tenor, "overnight");
    RateIndex index{
        .name = table.name(),
        .currency = ReadReference(table, "currency", market_.currencies, "currency").value_or(0),
        .curve = ReadReference(table, "curve", market_.curves, "curve").value_or(0),
        .tenor = overnight ? Tenor::Days(1) : table.Get<Tenor>("tenor").value_or(Tenor()),
        .day_count = table.Get<DayCount>("day_count").value_or(DayCount()),
        .fixing_days = static_cast<int>(table.Within<int64_t>("fixing_days", 0, 30).value_or(0)),
        .fixings = SeriesKeys(table, kPercent).ReadSeries(),
        .overnight = overnight,
        .averaging = table.Get<Averaging>("averaging").value_or(Averaging::kCompound)};
    if (!overnight && table.Has("averaging"))
      table.Fail("averaging", "only an overnight index has it");
    if (const auto calendar = ReadReference(table, "calendar", market_.calendars, "calendar")) {
      index.calendar = market_.calendars[*calendar].calendar;
      index.last_known_year = market_.calendars[*calendar].last_known_year;
    }
    if (overnight && index.fixing_days != 0)
      table.Fail("fixing_days", "an overnight index has none");
    if (const std::optional<Section> fixings = table.Table("fixings")) {
      if (table.Has("file")) table.Fail("fixings", "give them here or in a `file`, not both");
      index.fixings = ReadFixings(*fixings);
    }
    market_.indices.push_back(std::move(index));
  }

  void AddCommodity(const Section& table) {
    const absl::StatusOr<CurrencyId> alike = FindByName(market_.currencies, table.name(), "");
    if (alike.ok() && EqualsInAnyCase(market_.currencies[*alike].name, table.name())) {
      table.Fail("", "has the name of a currency, so collateral in it would be ambiguous");
    }
    market_.commodities.push_back(ReadCommodity(table));
  }

  void ReadDates() {
    if (const auto dates = root_.Get<std::string>("dates")) {
      market_.dates = RespellFactorName(market_, *dates);
      root_.Check("dates", FactorsUnder(market_, *dates).status());
    } else if (const std::optional<CurveId> curve = market_.currencies[0].discount) {
      market_.dates = "curve." + market_.curves[*curve].name;
    } else if (root_.Has("historical") || root_.Has("fhs")) {
      root_.Fail("dates", "is needed, since the base currency has no discount curve");
    }
  }

  const Section& root_;
  std::set<CurrencyId> described_;  // These have had a [currency.C] table.
  std::set<CurrencyId> with_volatility_;
  MarketData market_;
};

}  // namespace

MarketData ReadMarketTables(const Section& root) { return MarketTables(root).Read(); }

}  // namespace plimsoll
