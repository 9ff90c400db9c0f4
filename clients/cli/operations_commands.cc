#include "plimsoll/clients/cli/operations_commands.h"

#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/quoting.h"
#include "plimsoll/server/journal/audit.h"
#include "plimsoll/server/journal/backup.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

// Named values, as JSON or one to a line.
class Summary {
 public:
  template <typename T>
  Summary& Add(std::string_view name, const T& value) {
    json_.Field(name, value);
    if constexpr (std::is_same_v<T, Money>) {
      text_ += fmt::format("{:<19}{}\n", name, value.amount().ToString());
    } else {
      text_ += fmt::format("{:<19}{}\n", name, Escape(fmt::format("{}", value)));
    }
    return *this;
  }

  // Null in JSON, and no line, if it is empty.
  Summary& AddIfAny(std::string_view name, const std::string& value) {
    if (!value.empty()) return Add(name, value);
    json_.Field(name, std::optional<std::string>());
    return *this;
  }

  absl::Status Show(bool as_json) {
    Print(as_json ? json_.Finish() : text_);
    return absl::OkStatus();
  }

 private:
  JsonWriter json_;
  std::string text_;
};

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

absl::Status RunStatus(const OperationsArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const BookStatus book, client.GetStatus());
  PLIMSOLL_ASSIGN(const StoreStatus store, client.GetStorage(arguments.with_hash));
  Warn(book.warnings);
  Summary summary;
  summary.Add("version", book.version)
      .Add("as_of", book.as_of.ToString())
      .Add("market_version", book.market_version)
      .Add("scenarios", book.scenarios);
  summary.Add("accounts", book.accounts)
      .Add("trades", book.trades)
      .Add("open_orders", book.open_orders);
  summary.Add("journal", store.mode ? NameOf(*store.mode) : "none")
      .Add("sequence", store.sequence)
      .Add("synced_sequence", store.synced_sequence)
      .Add("snapshot_sequence", store.snapshot_sequence);
  return summary.AddIfAny("fault", store.fault)
      .AddIfAny("state_hash", store.state_hash)
      .Show(arguments.json);
}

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
  return Summary()
      .Add("trading", NameOf(result.trading))
      .Add("cancelled_orders", result.cancelled_orders)
      .Add("limit", result.limit)
      .Add("repeated", result.repeated)
      .Show(arguments.json);
}

absl::Status RunBackup(const OperationsArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const BackupSummary backup, client.TakeBackup(arguments.file));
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

}  // namespace plimsoll
