// The commands that copy and read what a server stores.

#include <array>
#include <filesystem>
#include <optional>
#include <string>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/summary.h"
#include "plimsoll/clients/report/quoting.h"
#include "plimsoll/server/journal/audit.h"
#include "plimsoll/server/journal/backup.h"

namespace plimsoll {
namespace {

struct BackupArguments : CommonArguments {
  ServerLink server;
  std::filesystem::path data;
  std::filesystem::path file;
};

absl::Status RunBackup(const BackupArguments& arguments) {
  BackupSummary backup;
  if (!arguments.data.empty()) {
    PLIMSOLL_ASSIGN(backup, WriteBackup(arguments.data, arguments.file));
  } else {
    if (arguments.server.empty()) return BadInput("backup needs --server or --data");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    PLIMSOLL_ASSIGN(backup, client.TakeBackup(arguments.file));
  }
  return Summary().Add("sequence", backup.sequence).Add("bytes", backup.bytes).Show(arguments.json);
}

void AddBackup(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunBackup, "backup", "Copy all that a server stores into one file",
                {"backup --to book.backup"});
  AddServer(command, arguments.server)
      ->excludes(AddData(command, "The folder of a stopped server", arguments.data));
  AddShard(command, "Which shard, if there are several", arguments.server);
  AddFile(command, "--to", "The file to write", arguments.file)->required();
}

struct RestoreArguments : CommonArguments {
  std::filesystem::path file;
  std::filesystem::path data;
};

absl::Status RunRestore(const RestoreArguments& arguments) {
  PLIMSOLL_ASSIGN(const Restored restored, RestoreBackup(arguments.file, arguments.data));
  return Summary()
      .Add("sequence", restored.sequence)
      .Add("state_hash", restored.state_hash)
      .Show(arguments.json);
}

void AddRestore(CommandTable& table) {
  auto [command, arguments] = table.Add(RunRestore, "restore", "Make a data folder from a backup",
                                        {"restore --from book.backup --data restored"});
  AddFile(command, "--from", "The backup", arguments.file)->required();
  AddData(command, "A new or empty folder", arguments.data)->required();
}

// Prints an audit entry by entry, since it may not fit in memory. The header waits for the first
// entry, so an error before that leaves the output empty.
class AuditPrinter {
 public:
  explicit AuditPrinter(bool as_json) : as_json_(as_json) {}

  void Add(const AuditEntry& entry) {
    const std::string time = TimeText(entry.time);
    const std::array<std::pair<std::string_view, std::string_view>, 7> cells = {
        {{"time", time},
         {"caller", entry.caller},
         {"code", entry.code.text()},
         {"account", entry.account.text()},
         {"action", entry.action},
         {"id", entry.id},
         {"detail", entry.detail}}};
    std::string text = begun_ ? (as_json_ ? ",\n" : "") : Opening();
    begun_ = true;
    if (as_json_) {
      JsonWriter json;
      json.Field("sequence", entry.sequence);
      for (const auto& [name, cell] : cells) json.Field(name, cell);
      text += json.Finish();
      text.pop_back();
    } else {
      text += std::to_string(entry.sequence);
      for (const auto& [name, cell] : cells) text += "," + CsvText(cell);
      text += '\n';
    }
    Print(text);
  }

  void Finish() const { Print(std::string(begun_ ? "" : Opening()) + (as_json_ ? "\n]}\n" : "")); }

 private:
  const char* Opening() const {
    return as_json_ ? "{\"entries\": [\n" : "sequence,time,caller,code,account,action,id,detail\n";
  }

  bool as_json_;
  bool begun_ = false;
};

struct AuditArguments : CommonArguments {
  ServerLink server;
  std::filesystem::path data;
  std::string code;
  std::optional<Date> from;
  std::optional<Date> to;
};

absl::Status RunAudit(const AuditArguments& arguments) {
  const AuditQuery query{AccountId(arguments.code), arguments.from, arguments.to};
  AuditPrinter printer(arguments.json);
  if (!arguments.data.empty()) {
    PLIMSOLL_TRY(ReadAudit(arguments.data, query, [&](const AuditEntry& entry) {
      printer.Add(entry);
      return absl::OkStatus();
    }));
  } else {
    if (arguments.server.empty()) return BadInput("audit needs --server or --data");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    PLIMSOLL_TRY(client.ReadAudit(query, [&](const AuditEntry& entry) { printer.Add(entry); }));
  }
  printer.Finish();
  return absl::OkStatus();
}

void AddAudit(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunAudit, "audit", "Print who did what and when, as CSV",
                {"audit --code DEALER --from 2026-03-02 --to 2026-03-06", "audit --data restored"});
  AddServer(command, arguments.server)
      ->excludes(AddData(command, "The folder of a stopped server", arguments.data));
  AddShard(command, "Only this shard", arguments.server);
  AddText(command, "--code", "Only this code, broker or section", arguments.code)
      ->type_name("CODE");
  AddDate(command, "--from", "The first day, in UTC", arguments.from);
  AddDate(command, "--to", "The last day, in UTC", arguments.to);
}

}  // namespace

void AddStorageCommands(CommandTable& table) {
  AddBackup(table);
  AddRestore(table);
  AddAudit(table);
}

}  // namespace plimsoll
