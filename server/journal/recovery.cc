#include "plimsoll/server/journal/recovery.h"

#include "plimsoll/server/journal/history.h"

namespace plimsoll {

absl::StatusOr<Examined> Examine(const DataFolder& folder, uint64_t boot, rocksdb::Env* files) {
  PLIMSOLL_ASSIGN(const JournalHead head, HeadFile::Read(folder.head()));
  const bool head_is_exact = boot != 0 && head.boot == boot;

  Database::Options options{.files = files};
  absl::StatusOr<Database> database = Database::Open(folder.database(), options);
  absl::Status first_try = database.status();
  // Only an exact head can show that nothing but the last record lies past a fault.
  if (absl::IsDataLoss(first_try) && head_is_exact && !head.closed) {
    options.ends_at_fault = true;
    database = Database::Open(folder.database(), options);
  }
  if (!database.ok()) return first_try;
  PLIMSOLL_TRY(database->VerifyFiles());

  DatabaseView view = database->View();
  const absl::StatusOr<uint64_t> last = LastSequence(view);
  const uint64_t known = head_is_exact ? head.written : head.synced;
  absl::Status whole = last.status();
  if (last.ok() && *last + (head.closed ? 0 : 1) < known) {
    whole = absl::DataLossError(
        fmt::format("the journal ends at record {}, and had reached {}", *last, known));
  }
  if (!whole.ok()) return first_try.ok() ? whole : first_try;

  std::string warning;
  if (*last < known || options.ends_at_fault) {
    warning =
        fmt::format("the journal's last record was torn, and is dropped: it now ends at {}", *last);
  }
  return Examined{*std::move(database), options, std::move(warning)};
}

}  // namespace plimsoll
