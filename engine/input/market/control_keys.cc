#include "plimsoll/engine/input/market/control_keys.h"

#include <algorithm>
#include <array>

#include "plimsoll/engine/input/market/shift_keys.h"
#include "plimsoll/engine/markets/otc/otc_products.h"

namespace plimsoll {
namespace {

// Reads a control that is either one value or a table of values by product. It calls
// read(table, key, product), in which `product` is empty for the one value.
template <typename Read>
void ReadByProduct(const Section& controls, std::string_view key, const Read& read) {
  if (!controls.Has(key)) return;
  const std::optional<Section> table = controls.IsTable(key) ? controls.Table(key) : std::nullopt;
  if (!table) return read(controls, key, std::nullopt);
  for (const std::string& name : table->Keys()) {
    const absl::StatusOr<Product> product = ParseName<Product>(name);
    if (table->Has(name) && table->Check(name, product.status())) read(*table, name, *product);
  }
}

// A payment has no price. A basis point is of a fixed rate, which a cross-currency swap may lack.
bool TakesBand(Product product, bool in_points) {
  if (in_points) return product == Product::kIrs || product == Product::kFra;
  return product != Product::kPayment && OtcFormOf({.product = product}) != nullptr;
}

void ReadBand(const Section& table, std::string_view key, std::optional<Product> only,
              OrderControls& controls) {
  const std::optional<std::string> given = table.Get<std::string>(key);
  if (!given) return;
  const std::string text = FoldCase(Trim(*given));
  const bool in_points = text.ends_with("bp");
  const std::optional<Decimal> number =
      in_points || text.ends_with('%')
          ? Decimal::Parse(Trim(text.substr(0, text.size() - (in_points ? 2 : 1))))
          : std::nullopt;
  if (!number || *number <= Decimal())
    return table.Fail(key,
                      fmt::format(R"({} is not a size such as "2%" or "50bp")", Quote(*given)));
  if (only && !TakesBand(*only, in_points)) {
    return table.Fail(key, TakesBand(*only, /*in_points=*/false)
                               ? "takes a percentage; only irs and fra take basis points"
                               : "takes no band, which is for over-the-counter prices");
  }
  for (const auto& [product, name] : NamesOf(Product{})) {
    if (product != only.value_or(product) || !TakesBand(product, in_points)) continue;
    if (in_points) {
      controls.rate_bands[product] = Decimal::FromNanos(number->nanos() / 100);
    } else {
      controls.value_bands[product] = number->ToDouble() * kPercent;
    }
  }
}

void ReadLargestOrder(const Section& table, std::string_view key, std::optional<Product> only,
                      OrderControls& controls) {
  const std::optional<Decimal> size = table.Get<Decimal>(key);
  if (!size) return;
  if (*size <= Decimal()) return table.Fail(key, "must be positive");
  for (const auto& [product, name] : NamesOf(Product{})) {
    if (product == only.value_or(product)) controls.largest_orders[product] = *size;
  }
}

std::optional<int64_t> ReadDeadline(const Section& table, std::string_view key) {
  constexpr int64_t kLongestSeconds = int64_t{366} * 86'400;
  constexpr std::array<std::pair<std::string_view, int64_t>, 4> kUnits = {
      {{"s", 1}, {"min", 60}, {"h", 3'600}, {"d", 86'400}}};
  const std::optional<std::string> given = table.Get<std::string>(key);
  if (!given) return std::nullopt;
  const std::string text = FoldCase(Trim(*given));
  for (const auto& [unit, seconds] : kUnits) {
    if (!text.ends_with(unit)) continue;
    const int count = ParseDigits(Trim(text.substr(0, text.size() - unit.size()))).value_or(0);
    if (count > 0 && count * seconds <= kLongestSeconds) return count * seconds;
  }
  table.Fail(key,
             fmt::format(R"({} is not a time such as "30s", "45min", "2h" or "1d", up to a year)",
                         Quote(*given)));
  return std::nullopt;
}

}  // namespace

Controls ReadControls(const Section& root, const MarketData& market) {
  Controls controls;
  const std::optional<Section> table = root.Table("controls");
  if (!table) return controls;
  if (const std::optional<Section> moves = table->Table("largest_move"))
    controls.largest_moves = ReadLargestMoves(*moves, market);
  if (const auto days = table->Within<int64_t>("longest_step_days", 1, 36'600))
    controls.longest_step_days = static_cast<int>(*days);
  OrderControls& orders = controls.orders;
  ReadByProduct(*table, "price_band", [&](const auto&... entry) { ReadBand(entry..., orders); });
  ReadByProduct(*table, "largest_order",
                [&](const auto&... entry) { ReadLargestOrder(entry..., orders); });
  orders.check_ticks = table->Get<bool>("check_ticks").value_or(false);
  controls.open_accounts =
      table->Get<OpenAccounts>("open_accounts").value_or(OpenAccounts::kImplicit);
  return controls;
}

CallSettings ReadCallSettings(const Section& root) {
  const std::optional<Section> table = root.Table("calls");
  if (!table) return {};
  return {ReadDeadline(*table, "margin_deadline"), ReadDeadline(*table, "cash_deadline"),
          table->Get<WhenOverdue>("when_overdue").value_or(WhenOverdue::kNothing)};
}

}  // namespace plimsoll
