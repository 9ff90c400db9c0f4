#include <filesystem>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/embedded_files.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/output_file.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

struct InitArguments : CommonArguments {
  std::filesystem::path folder;
};

absl::Status RunInit(const InitArguments& arguments) {
  const std::vector<EmbeddedFile> files = SampleFiles();
  std::error_code error;
  for (const EmbeddedFile& file : files) {
    const std::filesystem::path path = arguments.folder / file.name;
    if (std::filesystem::exists(std::filesystem::symlink_status(path, error)))
      return BadInput("{}: is there already, so nothing was written", Label(path));
  }
  std::filesystem::create_directories(arguments.folder, error);
  if (error) return BadInput("{}: cannot be made: {}", Label(arguments.folder), error.message());
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const EmbeddedFile& file : files) {
    PLIMSOLL_TRY(
        WriteFile(arguments.folder / file.name, [&](std::ostream& out) { out << file.bytes; }));
    names.emplace_back(file.name);
  }
  JsonWriter json;
  json.Field("files", names);
  Print(arguments.json
            ? json.Finish()
            : fmt::format(
                  "Wrote a sample market and book to {}. Its history is synthetic. In that folder, "
                  "try:\n\n"
                  "  plimsoll limit --market market.toml --accounts accounts.csv \\\n"
                  "      --collateral collateral.csv --trades trades.csv --orders orders.csv\n",
                  Label(arguments.folder)));
  return absl::OkStatus();
}

}  // namespace

void AddInitCommand(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunInit, "init", "Write a sample market and book to start from", {"init first-day"});
  AddFile(command, "folder", "It is made if need be, and no file in it is replaced",
          arguments.folder)
      ->type_name("DIR")
      ->required();
}

}  // namespace plimsoll
