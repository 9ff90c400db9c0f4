// Loading a book's tables, each row on its shard.

#include <map>
#include <random>

#include "plimsoll/clients/cpp/calls.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

absl::StatusOr<LoadResult> LoadOn(ServerChannel& channel, const BookRows& rows,
                                  bool dry_run = false) {
  LoadResult result;
  PLIMSOLL_TRY(channel.Exchange(
      &Operator::LoadBook, channel.Bulk(),
      [&](ServerChannel::Sink<v1::LoadBookRequest> sink) {
        wire::PageWriter<v1::LoadBookRequest> pages(sink);
        pages.Add(rows.account_terms, &v1::LoadBookRequest::add_account_terms);
        pages.Add(rows.accounts, &v1::LoadBookRequest::add_accounts);
        pages.Add(rows.collateral, &v1::LoadBookRequest::add_collateral);
        pages.Add(rows.trades, &v1::LoadBookRequest::add_trades);
        pages.Add(rows.orders, &v1::LoadBookRequest::add_orders);
        pages.page().set_last(true);
        pages.page().set_dry_run(dry_run);
        pages.Flush();
      },
      [&](const v1::LoadBookResponse& page) {
        PLIMSOLL_TRY(wire::AppendAll(page.collateral(), result.collateral));
        PLIMSOLL_TRY(wire::AppendAll(page.trade_values(), result.trade_values));
        PLIMSOLL_TRY(wire::AppendAll(page.orders(), result.orders));
        PLIMSOLL_TRY(wire::AppendAll(page.trade_notes(), result.trade_notes));
        for (const std::string& code : page.opened_implicitly())
          result.opened_implicitly.emplace_back(code);
        return wire::AppendAll(page.accounts(), result.accounts);
      }));
  result.trade_notes.resize(result.trade_values.size());  // An older server sends none.
  if (!dry_run && (result.collateral.size() != rows.collateral.size() ||
                   result.trade_values.size() != rows.trades.size() ||
                   result.orders.size() != rows.orders.size())) {
    return absl::InternalError("the server did not answer every row");
  }
  return result;
}

const AccountId& AccountIn(const Row<AccountId>& row) { return row.command; }
template <typename Command>
const AccountId& AccountIn(const Row<Command>& row) {
  return row.command.account;
}

// Calls visit(member, name) for each table of BookRows. Errors call the table by that name.
template <typename Visit>
void ForEachTable(const Visit& visit) {
  visit(&BookRows::account_terms, "account_terms");
  visit(&BookRows::accounts, "accounts");
  visit(&BookRows::collateral, "collateral");
  visit(&BookRows::trades, "trades");
  visit(&BookRows::orders, "orders");
}

// Makes one try at a load in a cluster: it splits the rows by shard, and loads each part.
class ShardedLoad {
 public:
  ShardedLoad(Router& router, const BookRows& rows) : router_(router), rows_(rows) {}

  // A deposit with no id gets one from `id_stem`, so that another try does not make it twice.
  absl::StatusOr<LoadResult> Run(const std::string& id_stem) {
    PLIMSOLL_TRY(Place());
    Split(id_stem);
    if (parts_.size() > 1) PLIMSOLL_TRY(CheckEverywhere());
    std::map<size_t, LoadResult> results;
    for (const auto& part : parts_) {
      PLIMSOLL_TRY(router_.OnPrimary(map_.shards[part.first], [&](ServerChannel& channel) {
        PLIMSOLL_ASSIGN(results[part.first], LoadOn(channel, part.second));
        return absl::OkStatus();
      }));
      loaded_on_ = map_.shards[part.first].name;
    }
    LoadResult whole{Merge(rows_.collateral, results, &LoadResult::collateral),
                     Merge(rows_.trades, results, &LoadResult::trade_values),
                     Merge(rows_.orders, results, &LoadResult::orders),
                     {},
                     Merge(rows_.trades, results, &LoadResult::trade_notes)};
    for (auto& [shard, result] : results) {
      std::ranges::move(result.accounts, std::back_inserter(whole.accounts));
      std::ranges::move(result.opened_implicitly, std::back_inserter(whole.opened_implicitly));
    }
    std::ranges::sort(whole.opened_implicitly);
    std::ranges::sort(whole.accounts, {}, &AccountLimit::account);
    return whole;
  }

  // Names a shard that has taken its part. It is empty if none has.
  const std::string& loaded_on() const { return loaded_on_; }

 private:
  absl::Status Place() {
    ForEachTable([&](auto table, std::string_view /*name*/) {
      for (const auto& row : rows_.*table) homes_[AccountIn(row)] = {};
    });
    for (const Row<AccountTerms>& row : rows_.account_terms) homes_[row.command.parent] = {};
    std::vector<AccountId> names;
    names.reserve(homes_.size());
    for (const auto& [name, home] : homes_) names.push_back(name);
    PLIMSOLL_ASSIGN(map_, router_.Locate(names));
    for (size_t i = 0; i < names.size(); ++i) homes_[names[i]] = map_.homes[i];
    // A new account goes to its parent's shard. That takes two rounds if the parent is new too.
    for (int round = 0; round < 2; ++round) {
      for (const Row<AccountTerms>& row : rows_.account_terms) {
        ClusterMap::Home& home = homes_.at(row.command.account);
        if (!home.open && !row.command.parent.empty())
          home.shard = homes_.at(row.command.parent).shard;
      }
    }
    return absl::OkStatus();
  }

  void Split(const std::string& id_stem) {
    ForEachTable([&](auto table, std::string_view name) {
      for (size_t i = 0; i < (rows_.*table).size(); ++i) {
        const auto& row = (rows_.*table)[i];
        auto& copy = (parts_[homes_.at(AccountIn(row)).shard].*table).emplace_back(row);
        if (copy.origin.empty()) copy.origin = LabelOfRow("", name, i);
        if constexpr (requires { copy.command.asset; }) {
          if (copy.command.id.empty())
            copy.command.id = RequestId(fmt::format("{}-{}", id_stem, i));
        }
      }
    });
  }

  absl::Status CheckEverywhere() {
    Faults faults;
    for (const auto& part : parts_) {
      absl::Status status = router_.OnPrimary(map_.shards[part.first], [&](ServerChannel& channel) {
        return LoadOn(channel, part.second, /*dry_run=*/true).status();
      });
      if (Router::IsTransient(status)) return status;
      faults.Add(status);
    }
    return faults.ToStatus();
  }

  template <typename Rows, typename Answer>
  std::vector<Answer> Merge(const Rows& rows, const std::map<size_t, LoadResult>& results,
                            std::vector<Answer> LoadResult::* answers) const {
    std::vector<size_t> next(map_.shards.size());
    std::vector<Answer> merged;
    merged.reserve(rows.size());
    for (const auto& row : rows) {
      const size_t shard = homes_.at(AccountIn(row)).shard;
      merged.push_back((results.at(shard).*answers)[next[shard]++]);
    }
    return merged;
  }

  Router& router_;
  const BookRows& rows_;
  ClusterMap map_;
  absl::flat_hash_map<AccountId, ClusterMap::Home> homes_;
  std::map<size_t, BookRows> parts_;  // The key is the shard's index in map_.
  std::string loaded_on_;
};

}  // namespace

absl::StatusOr<LoadResult> Client::Load(const BookRows& rows) const {
  std::random_device source;
  const std::string id_stem = fmt::format("load-{:08x}{:08x}", source(), source());
  absl::StatusOr<LoadResult> result;
  std::string loaded_on;
  const absl::Status status = router_->Retry([&] {
    if (router_->stands_alone()) {
      return router_->OnPrimary(
          {}, [&](ServerChannel& channel) { return (result = LoadOn(channel, rows)).status(); });
    }
    ShardedLoad load(*router_, rows);
    result = load.Run(id_stem);
    if (!load.loaded_on().empty()) loaded_on = load.loaded_on();
    return result.status();
  });
  if (status.ok()) return result;
  return loaded_on.empty()
             ? status
             : At(fmt::format("shard {} has taken its rows, and not all have", loaded_on), status);
}

}  // namespace plimsoll
