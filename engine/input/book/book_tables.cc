#include "plimsoll/engine/input/book/book_tables.h"

#include <algorithm>
#include <map>

#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/engine/input/tables/tenor_reader.h"
#include "plimsoll/engine/markets/priced_deal.h"

namespace plimsoll {
namespace {

// A Cell is one field of one record. ReadInto parses it as the type of the deal's field that it is
// given.
struct Cell {
  absl::StatusOr<Decimal> As(std::type_identity<Decimal> /*type*/) const {
    return table.Number(record, column);
  }

  absl::StatusOr<Level> As(std::type_identity<Level> /*type*/) const {
    if (FoldCase(text) == "par") return Level(Par());
    PLIMSOLL_ASSIGN(const Decimal number, table.Number(record, column));
    return Level(number);
  }

  absl::StatusOr<Tenor> As(std::type_identity<Tenor> /*type*/) const {
    if (const std::optional<Tenor> tenor = ReadTenor(text)) return *tenor;
    return BadInput("{} is not a tenor such as 3M or 1Y", Quote(text));
  }

  absl::StatusOr<When> As(std::type_identity<When> /*type*/) const {
    if (const std::optional<Tenor> tenor = ReadTenor(text)) return When(*tenor);
    const absl::StatusOr<Date> date = table.ReadDate(text);
    if (date.ok()) return When(*date);
    if (DateReader::LooksLikeDate(text) || ParseDigits(text)) return date.status();
    return BadInput("{} is neither a date nor a tenor such as 3M", Quote(text));
  }

  absl::StatusOr<int32_t> As(std::type_identity<int32_t> /*type*/) const {
    return ParseBusinessDays(text);
  }

  template <typename Enum>
  absl::StatusOr<Enum> As(std::type_identity<Enum> /*type*/) const {
    return ParseName<Enum>(text);
  }

  absl::Status ReadInto(std::string& field) const {
    field = text;
    return absl::OkStatus();
  }

  template <typename T>
  absl::Status ReadInto(std::optional<T>& field) const {
    PLIMSOLL_ASSIGN(field, As(std::type_identity<T>()));
    return absl::OkStatus();
  }

  const RecordTable& table;
  const GridRow& record;
  std::string_view column;
  std::string_view text;
};

template <typename Field>
CellKind KindOf(std::string_view name, Field Deal::* /*member*/) {
  if (name.ends_with("rate") || name == "spread") return CellKind::kPercent;
  if (std::is_same_v<Field, std::optional<When>>) return CellKind::kDate;
  const bool number =
      std::is_same_v<Field, std::optional<Decimal>> || std::is_same_v<Field, std::optional<Level>>;
  return number ? CellKind::kNumber : CellKind::kText;
}

// Returns the other headers that back offices commonly give a field. "Value Date" and "Amount" are
// not here, since each means one field for some products and another field for others.
std::vector<std::string> AliasesOf(std::string_view field) {
  const std::map<std::string_view, std::vector<std::string>> aliases = {
      {"account", {"account id", "account code"}},
      {"product", {"product type"}},
      {"side", {"buy/sell", "b/s", "pay/receive", "pay/rec", "direction"}},
      {"currency", {"ccy", "currency code"}},
      {"other_currency", {"other ccy"}},
      {"notional", {"notional amount"}},
      {"start", {"start date", "effective date"}},
      {"end", {"end date", "maturity", "maturity date", "termination date"}},
      {"rate", {"fixed rate"}},
      {"index", {"floating index"}},
      {"day_count", {"day count convention"}},
      {"type", {"call/put", "put/call", "option type"}},
      {"strike", {"strike price"}},
      {"quantity", {"qty"}}};
  const auto found = aliases.find(field);
  return found == aliases.end() ? std::vector<std::string>() : found->second;
}

absl::StatusOr<std::string> Required(const RecordTable& table, const GridRow& record,
                                     std::string_view column) {
  const std::string_view text = table.Text(record, column);
  if (text.empty()) return BadInput("{}: is missing", column);
  return std::string(text);
}

template <typename Name>
absl::StatusOr<Name> ReadName(const RecordTable& table, const GridRow& record,
                              std::string_view column, RowIds ids) {
  if (ids == RowIds::kRequired) PLIMSOLL_TRY(Required(table, record, column).status());
  return Name(std::string(table.Text(record, column)));
}

// A blank cell leaves a code's member or group as it is.
std::optional<std::string> ReadAffiliation(std::string_view text) {
  return text.empty() ? std::nullopt : std::optional(std::string(text));
}

template <typename Command>
absl::StatusOr<Command> ReadDealRow(RowIds ids, const RecordTable& table, const GridRow& record) {
  Command command;
  PLIMSOLL_ASSIGN(command.id, ReadName<decltype(command.id)>(table, record, "id", ids));
  PLIMSOLL_ASSIGN(command.account, ReadName<AccountId>(table, record, "account", ids));
  Faults faults;
  ForEachDealField([&](std::string_view name, auto member) {
    const Cell cell{table, record, name, table.Text(record, name)};
    if (!cell.text.empty()) faults.Add(At(name, cell.ReadInto(command.deal.*member)));
  });
  PLIMSOLL_TRY(faults.ToStatus());
  PLIMSOLL_TRY(Validate(command.deal));
  return command;
}

}  // namespace

std::vector<ColumnSpec> AccountColumns() {
  return {{"account", CellKind::kText, true, AliasesOf("account")},
          {"parent", CellKind::kText, false, {"parent account"}},
          {"allotment", CellKind::kNumber},
          {"price_advantage"},
          {.name = "member", .is_later_addition = true},
          {.name = "group", .is_later_addition = true}};
}

std::vector<ColumnSpec> CollateralColumns(RowIds ids) {
  return {{"account", CellKind::kText, ids == RowIds::kRequired, AliasesOf("account")},
          {"asset", CellKind::kText, true, {"currency", "ccy"}},
          {"amount", CellKind::kNumber, true},
          {"id"}};
}

std::vector<ColumnSpec> DealColumns(RowIds ids, const std::string& noun) {
  const bool needed = ids == RowIds::kRequired;
  std::vector<ColumnSpec> columns = {
      {"id", CellKind::kText, needed, {noun + " id", noun + " number", "deal id"}},
      {"account", CellKind::kText, needed, AliasesOf("account")},
      {"product", CellKind::kText, false, AliasesOf("product")}};
  // Exports that were written before these columns existed must still be read.
  bool is_later = false;
  ForEachDealField([&](std::string_view name, auto member) {
    is_later = is_later || name == "fixed_frequency";
    if (name != "product")
      columns.push_back(
          {std::string(name), KindOf(name, member), false, AliasesOf(name), is_later});
  });
  if (noun == "order") columns.push_back({"good_until", CellKind::kDate, false, {}, true});
  return columns;
}

absl::Status CheckRenamesNameOurColumns(const ColumnChoices& choices) {
  std::vector<std::string> ours;
  for (const std::vector<ColumnSpec>& table :
       {DealColumns(RowIds::kRequired, "order"), CollateralColumns(RowIds::kRequired),
        AccountColumns()}) {
    for (const ColumnSpec& spec : table) {
      if (std::ranges::count(ours, spec.name) == 0) ours.push_back(spec.name);
    }
  }
  for (const ColumnChoices::Rename& rename : choices.renames) {
    if (std::ranges::any_of(ours, [&](auto& name) { return EqualsLoosely(name, rename.ours); }))
      continue;
    return BadInput("--columns: {} is not one of our columns, and the form is OURS=THEIRS; {}",
                    Quote(rename.ours), Suggest(rename.ours, ours));
  }
  return absl::OkStatus();
}

absl::StatusOr<AccountRow> ReadAccountRow(const RecordTable& table, const GridRow& record) {
  AccountTerms terms;
  PLIMSOLL_ASSIGN(terms.account, ReadName<AccountId>(table, record, "account", RowIds::kRequired));
  terms.parent = AccountId(std::string(table.Text(record, "parent")));
  if (!table.Text(record, "allotment").empty()) {
    const absl::StatusOr<Decimal> allotment = table.Number(record, "allotment");
    PLIMSOLL_TRY(At("allotment", allotment.status()));
    terms.allotment = *allotment;
  }
  // A spreadsheet saves a ticked box as TRUE.
  const std::string flag = FoldCase(table.Text(record, "price_advantage"));
  terms.price_advantage = flag == "yes" || flag == "true";
  if (!terms.price_advantage && !flag.empty() && flag != "no" && flag != "false") {
    return BadInput("price_advantage: must be yes or no, not {}", Quote(flag));
  }
  terms.member = ReadAffiliation(table.Text(record, "member"));
  terms.group = ReadAffiliation(table.Text(record, "group"));
  // Naming a code's member must not change its margin.
  terms.keep_price_advantage = flag.empty() && (terms.member || terms.group);
  return AccountRow{terms, !terms.parent.empty() || terms.allotment || !flag.empty() ||
                               terms.member || terms.group};
}

absl::StatusOr<CollateralMove> ReadCollateralRow(RowIds ids, const RecordTable& table,
                                                 const GridRow& record) {
  PLIMSOLL_ASSIGN(AccountId account, ReadName<AccountId>(table, record, "account", ids));
  PLIMSOLL_ASSIGN(std::string asset, Required(table, record, "asset"));
  const absl::StatusOr<Decimal> amount = table.Number(record, "amount");
  PLIMSOLL_TRY(At("amount", amount.status()));
  return CollateralMove{std::move(account), RequestId(std::string(table.Text(record, "id"))),
                        std::move(asset), *amount};
}

absl::StatusOr<Trade> ReadTradeRow(RowIds ids, const RecordTable& table, const GridRow& record) {
  return ReadDealRow<Trade>(ids, table, record);
}

absl::StatusOr<Order> ReadOrderRow(RowIds ids, const RecordTable& table, const GridRow& record) {
  PLIMSOLL_ASSIGN(Order order, ReadDealRow<Order>(ids, table, record));
  const Cell cell{table, record, "good_until", table.Text(record, "good_until")};
  if (FoldCase(cell.text) == "day") {
    order.good_until = Tenor();
  } else if (!cell.text.empty()) {
    PLIMSOLL_TRY(At(cell.column, cell.ReadInto(order.good_until)));
  }
  return order;
}

}  // namespace plimsoll
