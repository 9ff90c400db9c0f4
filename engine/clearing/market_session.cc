#include "plimsoll/engine/clearing/market_session.h"

#include "plimsoll/engine/clearing/market_review.h"
#include "plimsoll/engine/clearing/next_market.h"
#include "plimsoll/engine/clearing/transition.h"
#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

constexpr size_t kMostWarningsOfOneSource = 200;

void AppendCounted(const std::vector<std::string>& more, std::vector<std::string>& lines) {
  const size_t shown = std::min(more.size(), kMostWarningsOfOneSource);
  std::copy_n(more.begin(), shown, std::back_inserter(lines));
  if (shown < more.size()) lines.push_back(fmt::format("and {} more", more.size() - shown));
}

// Shortens a list so that the answer fits in one message, and warns that it has.
template <typename Entry>
std::vector<Entry> CutList(std::vector<Entry> list, std::string_view noun,
                           std::vector<std::string>& warnings) {
  if (list.size() <= MarketPlan::kLongestList) return list;
  warnings.push_back(fmt::format("only the first {} of {} {} are listed", MarketPlan::kLongestList,
                                 list.size(), noun));
  list.resize(MarketPlan::kLongestList);
  return list;
}

bool HasFaultyCode(const BookParts& book) {
  return std::ranges::any_of(book.codes.UnsortedCodes(), [](CodeSlot* slot) {
    const std::scoped_lock lock(slot->mutex);
    return slot->code->tree().faulty();
  });
}

// One update or clearing, from its plan to its commit.
class MarketSession {
 public:
  MarketSession(BookParts& book, const MarketChange& change, const MarketDefinition* given,
                SessionKind session)
      : book_(book),
        running_(book.market.Get()),
        given_(given),
        session_(session),
        entry_{change, given != nullptr ? std::optional(given->fingerprint) : std::nullopt,
               session == SessionKind::kClearing},
        transition_(book, entry_.clearing ? Occasion::kClearing : Occasion::kUpdate,
                    change.dry_run) {}

  absl::StatusOr<ClearingResult> Run() {
    const RequestId id = Id();
    const bool dry_run = entry_.change.dry_run;
    if (!dry_run || !id.empty()) {
      PLIMSOLL_ASSIGN(const MarketLog::Entry* before, FindRetry(id));
      if (before != nullptr) return Repeat(id, std::get<MarketLog::Session>(*before));
    }
    PLIMSOLL_ASSIGN(PlannedMarket next,
                    NextMarket(*running_, book_.market_log, given_, entry_.change, session_));
    entry_.result = {next.definition.version, next.definition.data.as_of};
    faults_.Add(next.faults);
    MarketReview review = ReviewMarket(*running_, next.definition, next.KeepsVectors());
    changed_ = std::move(next.changed);
    ApplyControls(review.refusals);
    if (faults_.empty() || dry_run)
      RunInBackground([&] { faults_.Add(Revalue(std::move(next.definition))); });
    AppendCounted(review.warnings, entry_.result.warnings);
    AppendCounted(next.warnings, entry_.result.warnings);
    if (dry_run && !absl::IsUnavailable(faults_.ToStatus())) return Report(std::move(review.moves));
    PLIMSOLL_TRY(faults_.ToStatus());
    return Commit(id);
  }

 private:
  RequestId Id() const {
    const MarketChange& change = entry_.change;
    if (!change.id.empty() || !entry_.clearing) return change.id;
    const MarketData& files = given_ != nullptr ? given_->data : running_->data();
    return RequestId(change.as_of.value_or(files.as_of).ToString());
  }

  absl::StatusOr<const MarketLog::Entry*> FindRetry(const RequestId& id) const {
    absl::StatusOr<const MarketLog::Entry*> before = book_.market_log.FindRetry(id, entry_);
    if (!absl::IsAlreadyExists(before.status()) || !entry_.change.id.empty()) return before;
    return absl::AlreadyExistsError(fmt::format(
        "{}; a second clearing on one day needs an id of its own", MessageOf(before.status())));
  }

  ClearingResult Repeat(const RequestId& id, const MarketLog::Session& before) const {
    ClearingResult result{before.result};
    result.market.repeated = true;
    if (book_.market_log.last_clearing == id) result.statements = *book_.statements.Get();
    return result;
  }

  void ApplyControls(const std::vector<std::string>& refusals) {
    if (!entry_.change.force) {
      for (const std::string& refusal : refusals)
        faults_.Add(absl::FailedPreconditionError("controls: " + refusal +
                                                  ". If it is right, force the change"));
      return;
    }
    AppendCounted(refusals, entry_.result.forced);
  }

  absl::StatusOr<std::shared_ptr<const Market>> Build(MarketDefinition next) const {
    if (!changed_) return Market::Build(std::move(next));
    // An update tries each faulty code again, and that needs scenario vectors of its own.
    return changed_->MovesVectors() || entry_.change.values.empty() || HasFaultyCode(book_)
               ? running_->WithValues(std::move(next))
               : running_->WithPrices(std::move(next));
  }

  absl::Status Revalue(MarketDefinition next) {
    absl::StatusOr<std::shared_ptr<const Market>> built = Build(std::move(next));
    if (!built.ok() && entry_.clearing) built = BuildApartFromHistories(built.status());
    PLIMSOLL_ASSIGN(market_, std::move(built));
    std::ranges::copy(market_->scenarios().warnings, std::back_inserter(entry_.result.warnings));
    return transition_.Prepare(market_);
  }

  // Builds the market with the new values kept out of the histories. A wild value in a history can
  // drive the scenarios beyond what can be priced, and only the controls may refuse a change for
  // the size of its moves. The value is still used as today's.
  absl::StatusOr<std::shared_ptr<const Market>> BuildApartFromHistories(const absl::Status& fault) {
    PLIMSOLL_ASSIGN(PlannedMarket next,
                    NextMarket(*running_, book_.market_log, given_, entry_.change, session_,
                               ClearedValues::kStayApart));
    absl::StatusOr<std::shared_ptr<const Market>> built = Market::Build(std::move(next.definition));
    if (built.ok()) {
      entry_.result.warnings.push_back(
          fmt::format("this session's values do not join their histories, because with them {}",
                      MessageOf(fault)));
    }
    return built;
  }

  ClearingResult Report(std::vector<MarketPlan::Move> moves) {
    MarketResult& result = entry_.result;
    AppendCounted(transition_.Warnings(), result.warnings);
    MarketPlan plan{CutList(std::move(moves), "moves", result.warnings),
                    CutList(transition_.PlannedCalls(), "calls", result.warnings)};
    const absl::Status faults = faults_.ToStatus();
    for (std::string_view rest = MessageOf(faults); !rest.empty();) {
      const size_t end = std::min(rest.find('\n'), rest.size());
      plan.faults.emplace_back(rest.substr(0, end));
      rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    result.plan = std::move(plan);
    return {std::move(result), transition_.PlannedStatements()};
  }

  absl::StatusOr<ClearingResult> Commit(const RequestId& id) {
    const auto swap_in = [&](const ShiftLogChange& dismissed) {
      AppendCounted(transition_.Warnings(), entry_.result.warnings);
      return transition_.SwapIn(
          {.shifts = dismissed.events},
          {id, entry_, changed_ ? *std::move(changed_) : DefinitionOf(market_)});
    };
    PLIMSOLL_ASSIGN(std::vector<Statement> statements, transition_.Finish([&] {
      return entry_.clearing ? book_.shifts.DismissAll(market_->version(), swap_in) : swap_in({});
    }));
    if (entry_.clearing) book_.statements.Set(std::make_shared<std::vector<Statement>>(statements));
    return ClearingResult{std::move(entry_.result), std::move(statements)};
  }

  BookParts& book_;
  const std::shared_ptr<const Market> running_;
  const MarketDefinition* given_;
  const SessionKind session_;
  MarketLog::Session entry_;
  std::optional<ChangedValues> changed_;
  std::shared_ptr<const Market> market_;
  Transition transition_;
  Faults faults_{kMostWarningsOfOneSource};
};

}  // namespace

absl::StatusOr<ClearingResult> ChangeMarket(BookParts& book, const MarketChange& change,
                                            const MarketDefinition* given, SessionKind session) {
  const auto structure = book.LockStructure();
  return MarketSession(book, change, given, session).Run();
}

}  // namespace plimsoll
