#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/server/common/utc_time.h"

// What a server says about what it stores.
namespace plimsoll {

// When a change is answered: once it is on the disk, or once the operating system has it.
enum class JournalMode : uint8_t { kSynced, kHandedToOs };

constexpr Names<JournalMode, 2> NamesOf(JournalMode /*tag*/) {
  return {{{JournalMode::kSynced, "synced"}, {JournalMode::kHandedToOs, "os"}}};
}

// One that is cut off has lost touch with its shard's stream.
enum class ServerRole : uint8_t { kPrimary, kStandby, kCutOff };

constexpr Names<ServerRole, 3> NamesOf(ServerRole /*tag*/) {
  return {{{ServerRole::kPrimary, "primary"},
           {ServerRole::kStandby, "standby"},
           {ServerRole::kCutOff, "cut_off"}}};
}

// Why a server is cut off.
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

struct StoreStatus {
  std::optional<JournalMode> mode;  // empty if the server keeps nothing
  uint64_t sequence = 0;            // of the last change; the first is 1
  uint64_t synced_sequence = 0;
  uint64_t snapshot_sequence = 0;
  std::string fault;       // why changes are refused; empty if they are not
  std::string state_hash;  // if it was asked for
  // In a cluster only.
  std::string shard;
  std::optional<ServerRole> role;
  uint64_t epoch = 0;  // each takeover adds one
  std::optional<CutOffReason> cut_off_reason;
  std::string cut_off_detail;  // for people: its form may change
};

// One server of a cluster.
struct ServerStatus {
  std::string shard;
  std::string address;
  StoreStatus store;
  uint64_t lag = 0;   // in records, behind the furthest of its shard
  std::string error;  // why it did not answer; empty if it did
};

struct AuditQuery {
  AccountId account;         // a code with all below it, or a broker or a section; empty for all
  std::optional<Date> from;  // both are days in UTC, and included
  std::optional<Date> to;
};

// One thing that was done. Those of one command share a sequence.
struct AuditEntry {
  uint64_t sequence = 0;
  UtcTime time;
  std::string caller;
  AccountId code;  // both are empty for a change of market
  AccountId account;
  std::string action;
  std::string id;
  std::string detail;  // for people: its form may change

  bool operator==(const AuditEntry&) const = default;
};

struct BackupSummary {
  uint64_t sequence = 0;  // of its last change
  uint64_t bytes = 0;
};

}  // namespace plimsoll
