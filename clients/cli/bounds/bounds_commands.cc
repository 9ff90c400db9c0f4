#include "plimsoll/clients/cli/bounds/bounds_commands.h"

#include "plimsoll/clients/cli/bounds/bounds_report.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/report/exit_status.h"

namespace plimsoll {
namespace {

absl::StatusOr<int> ParseTerm(std::string_view text) {
  if (const std::optional<int> days = ParseDigits(text)) return *days;
  return BadInput("{} is not a whole number of days", Quote(text));
}

// From the right, since a commodity's name may hold a colon.
absl::StatusOr<ShiftTarget> ParseShift(const std::string& text) {
  std::string rest = text;
  std::array<std::string, 3> parts;
  for (std::string& part : parts) {
    const size_t colon = rest.rfind(':');
    if (colon == std::string::npos) {
      return BadInput("{} is not NAME:price|swap:up|down:DAYS, as in WHEAT:price:up:30",
                      Quote(text));
    }
    part = rest.substr(colon + 1);
    rest.erase(colon);
  }
  ShiftTarget target{rest};
  PLIMSOLL_ASSIGN(target.days, ParseTerm(parts[0]));
  PLIMSOLL_ASSIGN(target.side, ParseName<Bound>(parts[1]));
  PLIMSOLL_ASSIGN(target.kind, ParseName<ShiftKind>(parts[2]));
  return target;
}

absl::Status ApplyShift(Book& book, const std::string& text, size_t place) {
  PLIMSOLL_ASSIGN(ShiftTarget target, ParseShift(text));
  return book.ShiftBounds({RequestId(std::to_string(place)), std::move(target)}).status();
}

absl::StatusOr<std::vector<Corridors>> FindCorridors(const BoundsArguments& arguments) {
  std::vector<int> days;
  for (const std::string& text : arguments.days) {
    const absl::StatusOr<int> term = ParseTerm(text);
    PLIMSOLL_TRY(At("--days", term.status()));
    days.push_back(*term);
  }
  if (arguments.market.empty()) {
    if (arguments.server.empty()) return BadInput("corridors needs --market or --server");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    return client.GetCorridors("", days);
  }
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> book, OpenBook(arguments.market));
  for (size_t i = 0; i < arguments.shifts.size(); ++i) {
    PLIMSOLL_TRY(At("--shift", ApplyShift(*book, arguments.shifts[i], i)));
  }
  return book->GetCorridors("", days);
}

absl::StatusOr<BaseMargins> FindBaseMargins(const BoundsArguments& arguments) {
  if (arguments.market.empty()) {
    if (arguments.server.empty()) return BadInput("base-margins needs --market or --server");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    return client.GetBaseMargins();
  }
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> book, OpenBook(arguments.market));
  return book->GetBaseMargins();
}

// Gives the shift that was applied, if one was.
absl::StatusOr<std::optional<ShiftResult>> Decide(const Client& client,
                                                  const BoundsArguments& arguments) {
  if (!arguments.apply.empty()) {
    PLIMSOLL_ASSIGN(ShiftTarget target, ParseShift(arguments.apply));
    return client.ShiftBounds(
        {GivenOrNewId(arguments.id, "shift"), std::move(target), arguments.number});
  }
  if (!arguments.dismiss.empty()) {
    PLIMSOLL_ASSIGN(const ShiftTarget target, ParseShift(arguments.dismiss));
    PLIMSOLL_ASSIGN(const bool dismissed, client.DismissShift(target));
    if (!dismissed) return BadInput("--dismiss: {} is not proposed", Quote(arguments.dismiss));
  }
  if (!arguments.automatic.empty())
    PLIMSOLL_TRY(client.SetAutomaticShifts(arguments.automatic, true));
  if (!arguments.manual.empty()) PLIMSOLL_TRY(client.SetAutomaticShifts(arguments.manual, false));
  return std::nullopt;
}

}  // namespace

absl::Status RunBaseMargins(const BoundsArguments& arguments) {
  PLIMSOLL_ASSIGN(const BaseMargins margins, FindBaseMargins(arguments));
  Print(arguments.json ? BaseMarginsJson(margins) : BaseMarginsText(margins));
  return absl::OkStatus();
}

absl::Status RunCorridors(const BoundsArguments& arguments) {
  PLIMSOLL_ASSIGN(const std::vector<Corridors> all, FindCorridors(arguments));
  Print(arguments.json ? CorridorsJson(all) : CorridorsText(all));
  return absl::OkStatus();
}

absl::Status RunWiden(const BoundsArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const WideningResult result,
                  client.WidenLimit({GivenOrNewId(arguments.id, "widen"), arguments.future,
                                     arguments.side.value_or(Bound::kUpper), arguments.number}));
  Print(arguments.json ? WideningJson(result) : WideningText(result));
  return absl::OkStatus();
}

absl::Status RunShift(const BoundsArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const std::optional<ShiftResult> applied, Decide(client, arguments));
  PLIMSOLL_ASSIGN(const ShiftStatus status, client.GetShifts());
  Print(arguments.json ? ShiftsJson(applied, status) : ShiftsText(applied, status));
  return absl::OkStatus();
}

}  // namespace plimsoll
