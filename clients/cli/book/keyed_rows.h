#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/commands.h"

namespace plimsoll {

struct KeyedRow {
  std::string key;
  size_t index;
};

// Gives a key to each row that is not a repeat: its id, or ACCOUNT/ID if two accounts share the id.
template <typename Command>
std::vector<KeyedRow> Keyed(const std::vector<Row<Command>>& rows) {
  std::map<std::string, std::set<AccountId>> users;
  std::vector<KeyedRow> keyed;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Command& command = rows[i].command;
    if (users[command.id.text()].insert(command.account).second) {
      keyed.push_back({command.id.text(), i});
    }
  }
  std::set<std::string> taken;
  for (KeyedRow& row : keyed) {
    // Names may hold a slash themselves, so go on until the key is free.
    for (bool shared = users[row.key].size() > 1; shared || !taken.insert(row.key).second;
         shared = false) {
      row.key = rows[row.index].command.account.text() + "/" + row.key;
    }
  }
  return keyed;
}

}  // namespace plimsoll
