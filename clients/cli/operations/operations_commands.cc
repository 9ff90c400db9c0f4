#include "plimsoll/clients/cli/operations/operations_commands.h"

#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/summary.h"
#include "plimsoll/clients/report/quoting.h"
#include "plimsoll/server/journal/audit.h"
#include "plimsoll/server/journal/backup.h"

namespace plimsoll {
namespace {

// Entry by entry, since an audit may not fit in memory. An early error leaves the output empty.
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

}  // namespace

absl::Status RunRestrict(const OperationsArguments& arguments) {
  if (!arguments.trading && !arguments.cancel_orders) {
    return BadInput(
        "nothing would change: give open, trade_out_only or suspended, or --cancel-orders");
  }
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(
      const RestrictionResult result,
      client.RestrictCode({AccountId(arguments.code), GivenOrNewId(arguments.id, "restrict"),
                           arguments.trading, arguments.cancel_orders}));
  if (!result.repeated && arguments.trading && result.trading != *arguments.trading)
    Warn(std::vector<std::string>{"the code is faulty, and stays suspended until that is mended"});
  return Summary()
      .Add("trading", NameOf(result.trading))
      .Add("cancelled_orders", result.cancelled_orders)
      .Add("limit", result.limit)
      .Add("repeated", result.repeated)
      .Show(arguments.json);
}

absl::Status RunBackup(const OperationsArguments& arguments) {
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

absl::Status RunRestore(const OperationsArguments& arguments) {
  PLIMSOLL_ASSIGN(const Restored restored, RestoreBackup(arguments.file, arguments.data));
  return Summary()
      .Add("sequence", restored.sequence)
      .Add("state_hash", restored.state_hash)
      .Show(arguments.json);
}

absl::Status RunAudit(const OperationsArguments& arguments) {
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

absl::Status RunMove(const OperationsArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const bool moved, client.MoveCode(AccountId(arguments.code), arguments.name));
  return Summary().Add("shard", arguments.name).Add("repeated", !moved).Show(arguments.json);
}

absl::Status RunRetire(const OperationsArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_TRY(client.Retire(arguments.name));
  return Summary().Add("retired", arguments.name).Show(arguments.json);
}

}  // namespace plimsoll
