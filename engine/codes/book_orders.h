#pragma once

#include <string>

#include "plimsoll/engine/codes/book_parts.h"

// The commands and questions about the open orders of many codes. Each visits the codes in turn,
// while the others go on trading. They are Unavailable while a code is leaving for another shard,
// since its orders would be missed.
namespace plimsoll {

// Runs a mass cancellation that names no account, and remembers its id once it has been through
// every code. So if it is cut short, a retry finishes it.
absl::StatusOr<MassCancelResult> CancelAcrossCodes(BookParts& book,
                                                   const MassCancellation& cancellation);

// Cancels the orders of a session that has lost its connection. It needs no id.
absl::Status CancelLostSession(BookParts& book, const std::string& session);

absl::StatusOr<OpenOrdersPage> ListOpenOrders(const BookParts& book, const OpenOrdersQuery& query);

}  // namespace plimsoll
