#pragma once

#include <absl/container/btree_set.h>
#include <absl/container/node_hash_map.h>
#include <absl/hash/hash.h>

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "plimsoll/engine/ledger/archive.h"

namespace plimsoll {

// A ledger's entries by id, of which those that have ended may move to an Archive. An archived
// entry costs eight bytes here: half a hash of its id, and its place in a file.
//
// An Entry has a flag `aged`, and the functions IdOf(entry) and HasEnded(entry). Not thread-safe.
template <typename Id, typename Entry>
class ArchivedMap {
 public:
  using InMemory = absl::node_hash_map<Id, Entry>;

  // Gives null for an unknown id. An archived entry lasts only until the thread's next Find.
  const Entry* Find(const Id& id) const {
    if (const auto found = in_memory_.find(id); found != in_memory_.end()) return &found->second;
    if (shelves_.empty()) return nullptr;
    thread_local Entry recalled;
    return Locate(id, recalled) ? &recalled : nullptr;
  }

  // The id must be new.
  void Add(Entry entry) {
    const Id id = IdOf(entry);
    if (HasEnded(entry)) NoteEnded(id);
    in_memory_.insert_or_assign(id, std::move(entry));
  }

  // Gives an entry to change, back in memory if it was archived. It throws out_of_range for an
  // unknown id.
  Entry& At(const Id& id) {
    if (const auto found = in_memory_.find(id); found != in_memory_.end()) return found->second;
    Entry entry;
    const std::optional<std::pair<size_t, uint64_t>> where = Locate(id, entry);
    if (!where) throw std::out_of_range("id");
    shelves_[where->first].keys.erase(where->second);
    Add(std::move(entry));
    return in_memory_.at(id);
  }

  // Call this when a change makes an entry end.
  void NoteEnded(const Id& id) {
    if (tracks_ended_) ended_.push_back(id);
  }

  // Moves up to `most` of the entries that have ended to the archive.
  void MoveTo(Archive& archive, size_t most) {
    if (!std::exchange(tracks_ended_, true)) {
      for (const auto& [id, entry] : in_memory_) {
        if (HasEnded(entry)) ended_.push_back(id);
      }
    }
    if (ended_.empty()) return;
    const std::shared_ptr<ArchiveFile> file = archive.Current();
    for (; most > 0 && !ended_.empty(); --most, ended_.pop_back()) {
      const auto found = in_memory_.find(ended_.back());
      if (found == in_memory_.end() || !HasEnded(found->second)) continue;
      const std::optional<uint32_t> place = file->Add(found->second);
      if (!place) return;
      ShelfFor(file, found->second.aged).keys.insert(FirstKeyOf(found->first) | *place);
      in_memory_.erase(found);
    }
  }

  // Drops the aged entries, and ages those that have ended.
  void Age() {
    absl::erase_if(in_memory_, [](const auto& one) { return one.second.aged; });
    for (auto& [id, entry] : in_memory_) entry.aged = HasEnded(entry);
    in_memory_.rehash(0);
    std::erase_if(shelves_, std::mem_fn(&Shelf::aged));
    for (Shelf& shelf : shelves_) shelf.aged = true;
  }

  const InMemory& in_memory() const { return in_memory_; }
  size_t archived() const {
    size_t count = 0;
    for (const Shelf& shelf : shelves_) count += shelf.keys.size();
    return count;
  }

  // Calls visit(entry) for every entry, in the order of the ids.
  template <typename Visit>
  void ForEachInOrder(const Visit& visit) const {
    struct Source {
      Id id;
      uint32_t shelf;  // This is past the last shelf for an entry in memory.
      uint32_t place;
    };
    std::vector<Source> sources;
    sources.reserve(in_memory_.size() + archived());
    Entry entry;
    const auto count = static_cast<uint32_t>(shelves_.size());
    for (uint32_t shelf = 0; shelf < count; ++shelf) {
      for (const uint64_t key : shelves_[shelf].keys) {
        shelves_[shelf].Read(key, entry);
        sources.push_back({IdOf(entry), shelf, static_cast<uint32_t>(key)});
      }
    }
    for (const auto& [id, held] : in_memory_) sources.push_back({id, count, 0});
    std::ranges::sort(sources, {}, &Source::id);
    for (const Source& source : sources) {
      if (source.shelf < count) shelves_[source.shelf].Read(source.place, entry);
      visit(source.shelf < count ? entry : in_memory_.at(source.id));
    }
  }

 private:
  // The entries in one file that will be forgotten together. A tree has no moment at which it must
  // move all its keys, as a hash table has.
  struct Shelf {
    void Read(uint64_t key, Entry& entry) const {
      file->Read(static_cast<uint32_t>(key), entry);
      entry.aged = aged;
    }

    std::shared_ptr<const ArchiveFile> file;
    bool aged = false;
    absl::btree_set<uint64_t> keys;
  };

  static constexpr unsigned kPlaceBits = 32;

  static uint64_t FirstKeyOf(const Id& id) { return absl::HashOf(id) >> kPlaceBits << kPlaceBits; }

  // Reads the archived entry of that id, and gives its shelf and its key.
  std::optional<std::pair<size_t, uint64_t>> Locate(const Id& id, Entry& entry) const {
    const uint64_t first = FirstKeyOf(id);
    for (size_t shelf = 0; shelf < shelves_.size(); ++shelf) {
      const absl::btree_set<uint64_t>& keys = shelves_[shelf].keys;
      for (auto key = keys.lower_bound(first);
           key != keys.end() && (*key ^ first) >> kPlaceBits == 0; ++key) {
        shelves_[shelf].Read(*key, entry);
        if (IdOf(entry) == id) return std::pair(shelf, *key);
      }
    }
    return std::nullopt;
  }

  Shelf& ShelfFor(const std::shared_ptr<ArchiveFile>& file, bool aged) {
    for (Shelf& shelf : shelves_) {
      if (shelf.file == file && shelf.aged == aged) return shelf;
    }
    return shelves_.emplace_back(Shelf{file, aged});
  }

  InMemory in_memory_;
  std::vector<Shelf> shelves_;
  // The ids that wait to be archived. They are listed only once there has been an archive.
  std::vector<Id> ended_;
  bool tracks_ended_ = false;
};

}  // namespace plimsoll
