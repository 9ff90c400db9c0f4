#include "plimsoll/server/journal/audit.h"

#include "plimsoll/server/journal/history.h"
#include "plimsoll/server/journal/recovery.h"

#include "plimsoll/engine/markets/priced_deal.h"
#include "plimsoll/server/journal/audit_actions.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestDetail = 3'000;  // This bound lets a page of entries fit in a message.

}  // namespace

absl::Status DescribeRecord(uint64_t sequence, const JournalRecord& record,
                            const AccountId& account, const TakeEntry& take) {
  const BookChange& change = record.change;
  const std::string market_id = change.market ? change.market->id.text() : "";
  const auto give = [&](const AccountId& code, const AccountId& about, const auto& describe) {
    if (!account.empty() && account != code && account != about) return absl::OkStatus();
    const AuditAction action = describe();
    if (action.name.empty()) return absl::OkStatus();
    return take({sequence, record.time, record.caller, code, about, action.name,
                 action.id.empty() ? market_id : action.id,
                 std::string(CutTo(action.detail, kLongestDetail))});
  };
  for (const CodeFacts& code : change.codes) {
    for (const std::pair<AccountId, Fact>& one : code.facts) {
      PLIMSOLL_TRY(give(code.code, one.first, [&] { return ActionOf(one.second); }));
      const auto* calls = std::get_if<CallsFact>(&one.second);
      if (calls == nullptr) continue;
      for (const CallRecord& call : calls->calls)
        PLIMSOLL_TRY(give(code.code, call.account, [&] { return ActionOf(call); }));
      for (const std::pair<AccountId, Trading>& late : calls->restricted) {
        PLIMSOLL_TRY(give(code.code, late.first, [&] {
          return AuditAction{"restrict_code"}.With("trading", late.second).With("cause", "overdue");
        }));
      }
    }
  }
  if (const auto& done = change.cancellation)
    PLIMSOLL_TRY(give({}, {}, [&] { return ActionOf(*done); }));
  if (change.market) {
    if (change.market->entry) {
      PLIMSOLL_TRY(give({}, {}, [&] { return ActionOf(*change.market->entry); }));
    } else if (change.SetsPrices()) {
      const auto* changed = std::get_if<ChangedValues>(&change.market->market);
      PLIMSOLL_TRY(
          give({}, {}, [&] { return ActionOf(changed != nullptr ? *changed : ChangedValues()); }));
    }
    for (const std::shared_ptr<const RevaluedCode>& code : change.market->revalued) {
      if (code == nullptr || (code->code.empty() && code->limits.empty()))
        return absl::DataLossError("a change of market names no code");
      const AccountId& name = code->Code();
      PLIMSOLL_TRY(give(name, name, [&] { return ActionOf(*code); }));
    }
  }
  if (change.move) {
    const std::pair<AccountId, AuditAction> move = ActionOfMove(*change.move);
    PLIMSOLL_TRY(give(move.first, move.first, [&] { return move.second; }));
  }
  for (const ShiftEvent& event : change.shifts) {
    PLIMSOLL_TRY(give({}, {}, [&] {
      return AuditAction{fmt::format("shift_{}", NameOf(event.stage))}
          .With(event.target)
          .With("size", event.size);
    }));
  }
  if (const auto& set = change.automatic_shifts) {
    PLIMSOLL_TRY(give({}, {}, [&] {
      return AuditAction{"set_automatic_shifts"}
          .With("commodity", set->first)
          .With("automatic", set->second);
    }));
  }
  return change.forgets_market_ids ? give({}, {}, [] { return AuditAction{"forget_old_ids"}; })
                                   : absl::OkStatus();
}

absl::Status ReadAudit(DatabaseView view, const AuditQuery& query, const TakeEntry& take,
                       const std::function<bool()>& go_on) {
  if (query.from && query.to && *query.to < *query.from) return BadInput("to: is before from");
  PLIMSOLL_ASSIGN(const uint64_t first,
                  FirstSequenceFrom(view, query.from ? StartOf(*query.from) : UtcTime()));
  return view.Scan(kRecordPrefix, RecordKey(first),
                   [&](std::string_view key, std::string_view bytes) -> absl::StatusOr<bool> {
                     if (!go_on()) return absl::CancelledError();
                     PLIMSOLL_ASSIGN(const JournalRecord record, DecodeRecord(bytes));
                     if (query.to && record.time >= StartOf(*query.to + 1)) return false;
                     PLIMSOLL_TRY(DescribeRecord(SequenceOf(key), record, query.account, take));
                     return true;
                   });
}

absl::Status ReadAudit(const std::filesystem::path& folder, const AuditQuery& query,
                       const TakeEntry& take) {
  PLIMSOLL_ASSIGN(const DataFolder locked, DataFolder::Lock(folder, /*may_be_new=*/false));
  const absl::StatusOr<VerifiedDatabase> verified = OpenVerified(locked, ThisBoot());
  PLIMSOLL_TRY(locked.Explain(verified.status()));
  return ReadAudit(verified->database.View(), query, take);
}

}  // namespace plimsoll
