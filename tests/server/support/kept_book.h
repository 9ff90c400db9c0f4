#pragma once

#include "plimsoll/server/journal/store.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/workload.h"

namespace plimsoll {

inline std::string HashOf(const Book& book) { return StateHash(CopyState(book)); }

// The book in a data folder, or a new one on the workload's market.
struct KeptBook {
  explicit KeptBook(StoreOptions options) {
    options.warn = [this](const std::string& warning) {
      const std::scoped_lock lock(mutex);
      warnings += warning;
    };
    store = Must(Store::Open(std::move(options)));
    std::optional<BookState> state = store->TakeState();
    book = state ? Must(RebuildBook(*std::move(state), {})) : WorkloadBook();
    Must(store->Attach(*book));
  }

  void Run(std::span<const Command> commands) const {
    for (const Command& command : commands) Must(Send(*book, command));
  }

  std::mutex mutex;
  std::string warnings;
  std::unique_ptr<Book> book;
  std::unique_ptr<Store> store;
};

// The workload's book after these commands, with no store.
inline std::unique_ptr<Book> BookAfter(std::span<const Command> commands) {
  std::unique_ptr<Book> book = WorkloadBook();
  for (const Command& command : commands) Must(Send(*book, command));
  return book;
}

}  // namespace plimsoll
