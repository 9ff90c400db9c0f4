#include "plimsoll/engine/core/memory_limit.h"

#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <iterator>
#include <limits>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

namespace plimsoll {
namespace {

using Folder = std::filesystem::path;
using KernelWords = std::vector<std::string>;

constexpr size_t kNoMemoryLimit = std::numeric_limits<size_t>::max();

std::vector<std::string> KernelLines(const std::filesystem::path& file) {
  std::vector<std::string> lines;
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

KernelWords WordsOfLine(const std::string& line) {
  std::istringstream stream(line);
  return {std::istream_iterator<std::string>(stream), {}};
}

// Returns the number that follows `key` at the start of a line or, with no key, the file's first
// word. Returns nothing if that is not a number, as for a limit of "max".
std::optional<size_t> KernelNumber(const std::filesystem::path& file, std::string_view key = "") {
  for (const std::string& line : KernelLines(file)) {
    const KernelWords words = WordsOfLine(line);
    const size_t at = key.empty() ? 0 : 1;
    if (words.size() <= at || (at > 0 && words.front() != key)) continue;
    size_t number = 0;
    const char* end = words[at].data() + words[at].size();
    const auto [stop, error] = std::from_chars(words[at].data(), end, number);
    return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
  }
  return std::nullopt;
}

bool ListsMemory(const std::string& commas) {
  return ("," + commas + ",").find(",memory,") != std::string::npos;
}

// Undoes the escapes in /proc/self/mountinfo, which writes a space as \040.
std::string WithoutOctalEscapes(std::string text) {
  for (size_t at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 1)) {
    int code = 0;
    const char* digits = text.data() + at + 1;
    if (at + 4 <= text.size() && std::from_chars(digits, digits + 3, code, 8).ptr == digits + 3)
      text.replace(at, 4, 1, static_cast<char>(code));
  }
  return text;
}

// Returns the process's control group. /proc/self/cgroup gives it as "0::/a/b" in version 2, and as
// "4:memory:/a/b" in version 1.
std::optional<Folder> OwnGroup(const Folder& root, bool version_2) {
  for (const std::string& line : KernelLines(root / "proc/self/cgroup")) {
    const size_t first = line.find(':');
    const size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1);
    if (version_2 ? controllers.empty() : ListsMemory(controllers)) return line.substr(second + 1);
  }
  return std::nullopt;
}

// Returns the folder of each group from the mount point down to `group`. The mount shows only the
// groups under `top`, which in a container is not the root. The list is empty if `group` is not
// under `top`.
std::vector<Folder> FoldersDownTo(const Folder& group, const Folder& top, const Folder& mount) {
  const auto [unmatched, below] = std::ranges::mismatch(top, group);
  if (unmatched != top.end()) return {};
  std::vector<Folder> folders = {mount};
  for (auto part = below; part != group.end(); ++part) {
    if (*part == "..") return {};
    folders.push_back(folders.back() / *part);
  }
  return folders;
}

size_t LimitOfGroup(const Folder& group, bool version_2) {
  const auto limit = [&](const char* file, std::string_view key = "") {
    return KernelNumber(group / file, key).value_or(kNoMemoryLimit);
  };
  // Above memory.high the kernel stalls the process, which for a market is as bad as a kill.
  if (version_2) return std::min(limit("memory.max"), limit("memory.high"));
  // hierarchical_memory_limit also covers the ancestor groups that a container cannot see.
  return std::min(limit("memory.limit_in_bytes"),
                  limit("memory.stat", "hierarchical_memory_limit"));
}

// Returns the lowest limit that the groups under one mount set. `mount` holds the words of a line
// such as "30 25 0:26 TOP FOLDER rw shared:4 - cgroup cgroup rw,memory".
size_t RoomUnderMount(const Folder& root, const KernelWords& mount) {
  const auto dash = std::ranges::find(mount, "-");
  if (dash - mount.begin() < 6 || mount.end() - dash < 4) return kNoMemoryLimit;
  const bool version_2 = dash[1] == "cgroup2";
  if (!version_2 && !(dash[1] == "cgroup" && ListsMemory(dash[3]))) return kNoMemoryLimit;
  const std::optional<Folder> own = OwnGroup(root, version_2);
  if (!own) return kNoMemoryLimit;
  const std::vector<Folder> groups =
      FoldersDownTo(*own, WithoutOctalEscapes(mount[3]),
                    root / Folder(WithoutOctalEscapes(mount[4])).relative_path());
  size_t room = kNoMemoryLimit;
  for (const Folder& group : groups) {
    // In version 1 a group can leave its children out of its limit.
    if (group != groups.back() && KernelNumber(group / "memory.use_hierarchy") == 0U) continue;
    room = std::min(room, LimitOfGroup(group, version_2));
  }
  return room;
}

}  // namespace

size_t UsableMemory(const std::filesystem::path& root) {
  auto usable = static_cast<size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE));

  for (const std::string& mount : KernelLines(root / "proc/self/mountinfo"))
    usable = std::min(usable, RoomUnderMount(root, WordsOfLine(mount)));
  return usable;
}

}  // namespace plimsoll
