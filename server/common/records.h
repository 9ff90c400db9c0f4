#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/server/common/utc_time.h"

// server/common holds what the server's folders and the clients share, and depends on none of them.
// This file, limit_update.h and cluster_map.h have the plain values that cross the API. The other
// files are small tools for addresses, durable files, hashes, TLS, time and threads.
//
// The values here describe a server's storage: its status, its audit trail and its backups.
namespace plimsoll {

// When the server answers a change: once its record is on the disk (kSynced), or once the operating
// system has the record (kHandedToOs). The second survives a kill, but not a power cut.
enum class JournalMode : uint8_t { kSynced, kHandedToOs };

constexpr Names<JournalMode, 2> NamesOf(JournalMode /*tag*/) {
  return {{{JournalMode::kSynced, "synced"}, {JournalMode::kHandedToOs, "os"}}};
}

// A server's part in its shard. One that is cut off has lost touch with the shard's log in NATS.
enum class ServerRole : uint8_t { kPrimary, kStandby, kCutOff };

constexpr Names<ServerRole, 3> NamesOf(ServerRole /*tag*/) {
  return {{{ServerRole::kPrimary, "primary"},
           {ServerRole::kStandby, "standby"},
           {ServerRole::kCutOff, "cut_off"}}};
}

// Why a server is cut off.
//   kSilent       Nothing has come from the log, and NATS shows no cause.
//   kUnreachable  No NATS server accepts a connection.
//   kNoQuorum     The log's stream has no leader, or does not answer.
//   kFull         JetStream has no room for more messages.
//   kRefused      JetStream refuses for another reason, or the stream is missing or misconfigured.
//   kGap          The stream no longer holds the next message that this server needs.
//   kNoMap        The server has won the lease, and waits for the map to accept it.
enum class CutOffReason : uint8_t {
  kSilent,
  kUnreachable,
  kNoQuorum,
  kFull,
  kRefused,
  kGap,
  kNoMap
};

constexpr Names<CutOffReason, 7> NamesOf(CutOffReason /*tag*/) {
  return {{{CutOffReason::kSilent, "silent"},
           {CutOffReason::kUnreachable, "unreachable"},
           {CutOffReason::kNoQuorum, "no_quorum"},
           {CutOffReason::kFull, "full"},
           {CutOffReason::kRefused, "refused"},
           {CutOffReason::kGap, "gap"},
           {CutOffReason::kNoMap, "no_map"}}};
}

// The state of a server's data folder. A sequence is the number of a journal record, from 1.
struct StoreStatus {
  std::optional<JournalMode> mode;  // This is empty if the server has no data folder.
  uint64_t sequence = 0;            // This is the last record written.
  uint64_t synced_sequence = 0;     // The records up to this one are known to be on the disk.
  uint64_t snapshot_sequence = 0;   // The snapshot includes the records up to this one.
  std::string fault;       // This says why changes are refused. It is empty if they are not.
  std::string state_hash;  // The book's hash at `sequence` is given only on request.
  // The fields below are set only in a cluster.
  std::string shard;
  std::optional<ServerRole> role;
  uint64_t epoch = 0;  // The epoch numbers the primary's term. Each takeover adds one.
  std::optional<CutOffReason> cut_off_reason;
  std::string cut_off_detail;  // This text is for people, and its form may change.
};

// What one server of a cluster said when it was asked for its status.
struct ServerStatus {
  std::string shard;
  std::string address;
  StoreStatus store;
  uint64_t lag = 0;   // The server is this many records behind the furthest one of its shard.
  std::string error;  // This says why the server did not answer. It is empty if it did.
};

struct AuditQuery {
  // A code selects its brokers and sections too. An empty id selects every entry.
  AccountId account;
  std::optional<Date> from;  // This is the first day to include, in UTC.
  std::optional<Date> to;    // This is the last day to include, in UTC.
};

// One action in the audit trail. The entries that come from one command share a sequence.
struct AuditEntry {
  uint64_t sequence = 0;
  UtcTime time;
  std::string caller;
  AccountId code;  // Both `code` and `account` are empty for a change of market.
  AccountId account;
  std::string action;  // An example is "place_order".
  std::string id;      // This is the command's id, if it has one.
  std::string detail;  // This text is for people, and its form may change.

  bool operator==(const AuditEntry&) const = default;
};

struct BackupSummary {
  uint64_t sequence = 0;  // The backup includes the records up to this one.
  uint64_t bytes = 0;     // This is the size of the backup's file.
};

}  // namespace plimsoll
