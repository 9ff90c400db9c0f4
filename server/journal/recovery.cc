#include "plimsoll/server/journal/recovery.h"

#include "plimsoll/server/journal/history.h"

namespace plimsoll {

absl::StatusOr<VerifiedDatabase> OpenVerified(const DataFolder& folder, uint64_t boot,
                                              rocksdb::Env* files) {
  PLIMSOLL_ASSIGN(const JournalHead head, HeadFile::Read(folder.head()));
  const Database::Options options{.drops_torn_end = !head.closed, .files = files};
  PLIMSOLL_ASSIGN(Database database, Database::Open(folder.database(), options));
  PLIMSOLL_TRY(database.VerifyFiles());
  DatabaseView view = database.View();
  PLIMSOLL_ASSIGN(const uint64_t last, LastSequence(view));

  // With no reboot there was no power cut, so the operating system has kept what it was given.
  const bool same_boot = boot != 0 && head.boot == boot;
  if (last < head.synced || (same_boot && last + 1 < head.written)) {
    return absl::DataLossError(fmt::format("the journal ends at record {}, and had reached {}",
                                           last, same_boot ? head.written : head.synced));
  }
  std::string warning;
  if (last < head.written || database.dropped_tail()) {
    warning = fmt::format(
        "the journal's end was torn before it was synced, and is dropped: it now ends at {}", last);
  }
  return VerifiedDatabase{std::move(database), options, std::move(warning)};
}

}  // namespace plimsoll
