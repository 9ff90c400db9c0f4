#include "plimsoll/server/cluster/broken_moves.h"

#include <algorithm>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

// One shard's copy of a code. It may be trading there, be stopped and on its way out, or have been
// released to another shard.
struct CodeCopy {
  enum class State : uint8_t { kTrading, kLeaving, kGone };

  SalvagedShard* shard = nullptr;
  State state = State::kTrading;
  // The last moment at which this copy is known to have been current. Empty if no journal says.
  std::optional<UtcTime> good_until;
  // This is the id of the move that took the code away, or empty while it trades.
  std::string move;
  std::string to;
  std::shared_ptr<const CodeTransfer> transfer;
};

std::map<AccountId, std::vector<CodeCopy>> CopiesIn(std::span<SalvagedShard> shards) {
  std::map<AccountId, std::vector<CodeCopy>> copies;
  for (SalvagedShard& shard : shards) {
    const MoveTrail& trail = shard.trail;
    for (const auto& [code, tree] : shard.state.codes)
      copies[code].push_back({&shard, CodeCopy::State::kTrading, trail.last_record});
    for (const auto& [code, transfer] : shard.state.moves.leaving) {
      const auto exit = trail.exits.find(code);
      copies[code].push_back({&shard, CodeCopy::State::kLeaving,
                              exit != trail.exits.end() && exit->second.departure.id == transfer->id
                                  ? std::optional(exit->second.time)
                                  : std::nullopt,
                              transfer->id, transfer->to, transfer});
    }
    for (const auto& [code, exit] : trail.exits) {
      if (!shard.state.moves.leaving.contains(code))
        copies[code].push_back({&shard, CodeCopy::State::kGone, exit.time, exit.departure.id,
                                exit.departure.to, exit.transfer});
    }
  }
  return copies;
}

absl::StatusOr<CodeCopy> LatestOf(const AccountId& code, std::vector<CodeCopy> copies,
                                  std::span<const SalvagedShard> shards) {
  // A copy that another shard has taken over is out of date, whatever the clocks say.
  std::erase_if(copies, [&](const CodeCopy& copy) {
    return !copy.move.empty() && std::ranges::any_of(shards, [&](const SalvagedShard& shard) {
      return shard.trail.accepted_moves.contains(copy.move);
    });
  });
  if (copies.empty())
    return BadInput(
        "has left every shard that is given; give a folder of the shard that it went to last");
  std::vector<CodeCopy> held = copies;
  std::erase_if(held, [](const CodeCopy& copy) { return copy.state == CodeCopy::State::kGone; });
  // Two codes of one name that never moved are two books, and neither may be dropped.
  const bool has_moved = std::ranges::any_of(shards, [&](const SalvagedShard& shard) {
    return shard.trail.arrived_codes.contains(code) || shard.state.moves.leaving.contains(code);
  });
  const bool all_dated =
      std::ranges::all_of(held, [](const CodeCopy& copy) { return copy.good_until.has_value(); });
  if (held.size() > 1 && !(has_moved && all_dated))
    return BadInput(
        "is in shards {} and {}, and their journals do not say which had it last; give more "
        "folders of either",
        held[0].shard->name, held[1].shard->name);
  return *std::ranges::max_element(
      copies, {}, [](const CodeCopy& copy) { return copy.good_until.value_or(UtcTime::max()); });
}

absl::Status Drop(const AccountId& code, const CodeCopy& copy) {
  if (copy.state == CodeCopy::State::kGone) return absl::OkStatus();
  BookState& state = copy.shard->state;
  if (copy.state == CodeCopy::State::kTrading) PLIMSOLL_TRY(state.Apply({.move = Departure{code}}));
  return state.Apply({.move = Release{code}});
}

// Makes `copy` the one that trades, and returns the shard that now holds it.
absl::StatusOr<const SalvagedShard*> Reopen(const AccountId& code, const CodeCopy& copy,
                                            std::span<SalvagedShard> shards) {
  if (copy.state == CodeCopy::State::kTrading) return copy.shard;
  const auto target = std::ranges::find(shards, copy.to, &SalvagedShard::name);
  if (target == shards.end())
    return BadInput("has left shard {} for shard {}, of which no folder is given", copy.shard->name,
                    copy.to);
  if (copy.state == CodeCopy::State::kLeaving) {
    PLIMSOLL_TRY(copy.shard->state.Apply({.move = Release{code, /*returns=*/true}}));
    return copy.shard;
  }
  // The code can join only a shard on the market version that it left with. On any other, it would
  // miss a clearing or have one twice.
  for (SalvagedShard* home : {&*target, copy.shard}) {
    if (!copy.transfer || copy.transfer->market_version != home->state.market.version) continue;
    PLIMSOLL_TRY(home->state.Apply({.move = Arrival{copy.move, copy.transfer}}));
    return home;
  }
  return BadInput(
      "has left shard {}, and the folder of shard {} ends before it came; give a later folder of "
      "{}, or an earlier one of {}",
      copy.shard->name, copy.to, copy.to, copy.shard->name);
}

// Returns a note for the operator, which is empty if the code needed no repair.
absl::StatusOr<std::string> Mend(const AccountId& code, const std::vector<CodeCopy>& copies,
                                 std::span<SalvagedShard> shards) {
  PLIMSOLL_ASSIGN(const CodeCopy latest, LatestOf(code, copies, shards));
  bool mended = latest.state != CodeCopy::State::kTrading;
  for (const CodeCopy& copy : copies) {
    if (copy.shard == latest.shard && copy.state == latest.state) continue;
    mended = mended || copy.state != CodeCopy::State::kGone;
    PLIMSOLL_TRY(Drop(code, copy));
  }
  PLIMSOLL_ASSIGN(const SalvagedShard* home, Reopen(code, latest, shards));
  return mended ? fmt::format("{} was being moved, and is now on shard {}", Quote(code.text()),
                              home->name)
                : "";
}

// Warns if shard A's journals begin after shard B's end. A code that moved from A to B in that
// interval is in no folder, and no record shows it.
void WarnOfUnseenMoves(std::span<const SalvagedShard> shards, std::vector<std::string>& notes) {
  for (const SalvagedShard& from : shards) {
    for (const SalvagedShard& to : shards) {
      if (&from != &to && !from.trail.is_whole &&
          to.trail.last_record.value_or(UtcTime()) <
              from.trail.first_record.value_or(UtcTime::max()))
        notes.push_back(fmt::format(
            "the journals of shard {} begin after those of shard {} end, so a code that moved "
            "there in between would be missing; check the list of codes",
            from.name, to.name));
    }
  }
}

}  // namespace

absl::StatusOr<std::vector<std::string>> MendBrokenMoves(std::span<SalvagedShard> shards) {
  std::vector<std::string> notes;
  Faults faults;
  for (const auto& [code, copies] : CopiesIn(shards)) {
    const absl::StatusOr<std::string> note = Mend(code, copies, shards);
    faults.Add(At("code " + Quote(code.text()), note.status()));
    if (note.ok() && !note->empty()) notes.push_back(*note);
  }
  PLIMSOLL_TRY(faults.ToStatus());
  WarnOfUnseenMoves(shards, notes);
  return notes;
}

}  // namespace plimsoll
