#pragma once

#include <optional>
#include <string_view>

#include "plimsoll/server/access/caller.h"
#include "plimsoll/server/metrics/metrics.h"

// The columns of the table of commands.
namespace plimsoll {

// An admitted call counts once against its token's rate, and a member's or a monitor's call also
// counts against the number that they may have open. This column says what else such a reader pays.
enum class Limits : uint8_t {
  kMetered,  // The reader is also charged for the processor time that the call takes.
  kWatch  // The reader is not charged for the stream's life, which would all fall due at its end.
};

// Which server of a cluster answers. A server that is not in a cluster counts as a primary.
enum class Routing : uint8_t {
  kPrimary,    // A standby answers Unavailable. The HTTP monitor asks the primaries instead.
  kShard,      // As kPrimary, and a server that is not in a cluster refuses the call too.
  kAnyServer,  // A standby answers too.
};

// Whether the answer is held back until the journal has made the change durable.
enum class JournalWait : uint8_t {
  kNo,
  kYes,
  kIfChanged  // Only some calls change anything, so the handler calls AwaitJournal itself.
};

struct CommandRules {
  std::string_view name;
  Roles roles;
  Limits limits;
  Routing routing;
  JournalWait wait;
  std::optional<Step> step;  // The handler is timed under this label, if there is one.
};

// Stands in the handler's column if the transport has the handler: the command is a conversation on
// a gRPC stream, or one of the monitor's own documents.
struct InTransport {};

template <typename Handler>
struct CommandRow : CommandRules {
  Handler handler;
};

template <typename Handler>
CommandRow(CommandRules, Handler) -> CommandRow<Handler>;

}  // namespace plimsoll
