#pragma once

#include "plimsoll/engine/accounts/account_handle.h"

namespace plimsoll {

// All that the account holds, unsorted, with the net positions of the accounts below it.
Positions PositionsOf(const AccountHandle& account);

// Sorting takes time, so it is done after the code's lock is released.
void Sort(Positions& positions);

}  // namespace plimsoll
