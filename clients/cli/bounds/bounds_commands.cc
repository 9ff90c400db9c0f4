#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/bounds/bounds_report.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"

namespace plimsoll {
namespace {

constexpr const char* kShiftForm = "NAME:price|swap:up|down:DAYS";

absl::StatusOr<int> ParseTerm(std::string_view text) {
  if (const std::optional<int> days = ParseDigits(text)) return *days;
  return BadInput("{} is not a whole number of days", Quote(text));
}

// Reads kShiftForm from the right, since a commodity's name may have a colon.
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

struct BaseMarginsArguments : CommonArguments {
  std::filesystem::path market;
  ServerLink server;
};

absl::StatusOr<BaseMargins> FindBaseMargins(const BaseMarginsArguments& arguments) {
  if (arguments.market.empty()) {
    if (arguments.server.empty()) return BadInput("base-margins needs --market or --server");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    return client.GetBaseMargins();
  }
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> book, OpenBook(arguments.market));
  return book->GetBaseMargins();
}

absl::Status RunBaseMargins(const BaseMarginsArguments& arguments) {
  PLIMSOLL_ASSIGN(const BaseMargins margins, FindBaseMargins(arguments));
  Print(arguments.json ? BaseMarginsJson(margins) : BaseMarginsText(margins));
  return absl::OkStatus();
}

void AddBaseMargins(CommandTable& table) {
  auto [command, arguments] = table.Add(RunBaseMargins, "base-margins",
                                        "Print what one contract of each future and option needs",
                                        {"base-margins --market market.toml"});
  AddServer(command, arguments.server)->excludes(AddMarket(command, arguments.market));
}

struct CorridorsArguments : CommonArguments {
  std::filesystem::path market;
  ServerLink server;
  std::vector<std::string> days;
  std::vector<std::string> shifts;
};

absl::Status ApplyShift(Book& book, const std::string& text, size_t place) {
  PLIMSOLL_ASSIGN(ShiftTarget target, ParseShift(text));
  return book.ShiftBounds({RequestId(std::to_string(place)), std::move(target)}).status();
}

absl::StatusOr<std::vector<Corridors>> FindCorridors(const CorridorsArguments& arguments) {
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

absl::Status RunCorridors(const CorridorsArguments& arguments) {
  PLIMSOLL_ASSIGN(const std::vector<Corridors> all, FindCorridors(arguments));
  Print(arguments.json ? CorridorsJson(all) : CorridorsText(all));
  return absl::OkStatus();
}

void AddCorridors(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunCorridors, "corridors", "Print the commodities' ranges and corridors",
      {"corridors --days 45", "corridors --market market.toml --shift WHEAT:price:up:30"});
  CLI::Option* server =
      AddServer(command, arguments.server)->excludes(AddMarket(command, arguments.market));
  command->add_option("--days", arguments.days, "A term to show beside the key ones")
      ->type_name("N");
  command->add_option("--shift", arguments.shifts, "Show them after this shift")
      ->type_name(kShiftForm)
      ->excludes(server);
}

struct WidenArguments : CommonArguments {
  ServerLink server;
  std::string future;
  std::optional<Bound> side;
  std::optional<Decimal> new_limit;
  std::string id;
};

absl::Status RunWiden(const WidenArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const WideningResult result,
                  client.WidenLimit({GivenOrNewId(arguments.id, "widen"), arguments.future,
                                     arguments.side.value_or(Bound::kUpper), arguments.new_limit}));
  Print(arguments.json ? WideningJson(result) : WideningText(result));
  return absl::OkStatus();
}

void AddWiden(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunWiden, "widen", "Widen a future's price limit on a server", {"widen USD-SEP up"});
  AddServer(command, arguments.server);
  command->add_option("future", arguments.future, "As the market names it")->required();
  AddNamed(command, "side", "The limit that moves", arguments.side)->required();
  AddDecimal(command, "--to", "The new limit. Default: half the opening limit further out",
             arguments.new_limit);
  AddId(command, "a new one", arguments.id);
}

struct ShiftArguments : CommonArguments {
  ServerLink server;
  std::string apply;
  std::string dismiss;
  std::string automatic;
  std::string manual;
  std::optional<Decimal> size;
  std::string id;
};

// Does what the flags ask for. Returns the shift that --apply made, and otherwise nothing.
absl::StatusOr<std::optional<ShiftResult>> Decide(const Client& client,
                                                  const ShiftArguments& arguments) {
  if (!arguments.apply.empty()) {
    PLIMSOLL_ASSIGN(ShiftTarget target, ParseShift(arguments.apply));
    return client.ShiftBounds(
        {GivenOrNewId(arguments.id, "shift"), std::move(target), arguments.size});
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

absl::Status RunShift(const ShiftArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const std::optional<ShiftResult> applied, Decide(client, arguments));
  PLIMSOLL_ASSIGN(const ShiftStatus status, client.GetShifts());
  Print(arguments.json ? ShiftsJson(applied, status) : ShiftsText(applied, status));
  return absl::OkStatus();
}

void AddShift(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunShift, "shift", "List a server's proposed shifts of corridors, or decide one",
                {"shift", "shift --apply WHEAT:price:up:30"});
  AddServer(command, arguments.server);
  CLI::App* action = command->add_option_group("Action")->require_option(0, 1);
  CLI::Option* apply =
      action->add_option("--apply", arguments.apply, "Whether or not it was proposed")
          ->type_name(kShiftForm);
  action->add_option("--dismiss", arguments.dismiss, "Drop a proposal")->type_name(kShiftForm);
  action->add_option("--automatic", arguments.automatic, "Apply this commodity's shifts at once")
      ->type_name("NAME");
  action->add_option("--manual", arguments.manual, "Have its shifts proposed again")
      ->type_name("NAME");
  AddDecimal(command, "--size", "In opening widths. Default: the commodity's own", arguments.size)
      ->needs(apply);
  AddId(command, "a new one", arguments.id)->needs(apply);
}

}  // namespace

void AddBoundsCommands(CommandTable& table) {
  AddBaseMargins(table);
  AddCorridors(table);
  AddWiden(table);
  AddShift(table);
}

}  // namespace plimsoll
