#include "plimsoll/engine/core/memory_limit.h"

#include <unistd.h>

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

// A made-up /proc and /sys. Amounts are in MiB, and far below any machine's memory.
struct KernelFiles {
  static std::string Bytes(size_t mebibytes) { return fmt::format("{}\n", mebibytes << 20U); }
  static size_t OfMachine() {
    return static_cast<size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE)) >> 20U;
  }

  void Put(const std::string& file, std::string_view text) const {
    std::filesystem::create_directories((root.path() / file).parent_path());
    root.Write(file, text);
  }
  void PutInGroup(const std::string& file, std::string_view text) const {
    Put("sys/fs/cgroup/" + file, text);
  }
  void UseVersion2(std::string_view group, std::string_view top = "/") const {
    Put("proc/self/cgroup", fmt::format("0::{}\n", group));
    Put("proc/self/mountinfo",
        fmt::format("22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                    "30 22 0:26 {} /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n",
                    top));
  }
  // As systemd mounts it, beside a version 2 that has no controllers.
  void UseVersion1(std::string_view group, std::string_view top = "/") const {
    Put("proc/self/cgroup", fmt::format("5:cpu,cpuacct:/other\n4:memory:{}\n0::/other\n", group));
    Put("proc/self/mountinfo",
        fmt::format("31 22 0:27 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
                    "32 22 0:28 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                    "33 22 0:29 {} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n",
                    top));
  }
  size_t Usable() const { return UsableMemory(root.path()) >> 20U; }

  TempFolder root;
};

TEST_CASE_METHOD(KernelFiles, "with no limit that can be read, the machine's memory is usable") {
  CHECK(Usable() == OfMachine());
  UseVersion2("/a");
  for (const char* text : {"max\n", "", "-1\n", "12M\n", "99999999999999999999999\n"}) {
    PutInGroup("a/memory.max", text);
    CHECK(Usable() == OfMachine());
  }
  PutInGroup("a/memory.max", Bytes(2 * OfMachine()));
  CHECK(Usable() == OfMachine());
  UseVersion1("/");
  PutInGroup("memory/memory.limit_in_bytes", "9223372036854771712\n");
  CHECK(Usable() == OfMachine());
  Put("proc/self/mountinfo", "\n- cgroup2\n1 2 3 / /sys rw - cgroup\n");
  CHECK(Usable() == OfMachine());
}

TEST_CASE_METHOD(KernelFiles, "the tightest of a version 2 group and its ancestors counts") {
  UseVersion2("/a/b:c/d");
  PutInGroup("a/sibling/memory.max", Bytes(1));
  PutInGroup("a/b:c/d/child/memory.max", Bytes(1));
  PutInGroup("a/b:c/d/memory.max", Bytes(300));
  PutInGroup("a/b:c/memory.max", "max\n");
  CHECK(Usable() == 300);
  PutInGroup("a/memory.max", Bytes(200));
  CHECK(Usable() == 200);
  PutInGroup("a/b:c/memory.high", Bytes(150));
  CHECK(Usable() == 150);
}

TEST_CASE_METHOD(KernelFiles, "the tightest of a version 1 group and its ancestors counts") {
  UseVersion1("/a/b");
  PutInGroup("memory/other/memory.limit_in_bytes", Bytes(1));
  PutInGroup("memory/a/b/memory.limit_in_bytes", Bytes(300));
  CHECK(Usable() == 300);
  PutInGroup("memory/a/memory.limit_in_bytes", Bytes(200));
  CHECK(Usable() == 200);
  PutInGroup("memory/a/memory.use_hierarchy", "0\n");
  CHECK(Usable() == 300);
}

TEST_CASE_METHOD(KernelFiles, "a container finds its limit at the top of its mount") {
  PutInGroup("memory.max", Bytes(100));
  PutInGroup("memory/memory.limit_in_bytes", Bytes(200));
  UseVersion2("/");  // in a namespace of its own
  CHECK(Usable() == 100);
  UseVersion2("/my pods/one/inner", "/my\\040pods/one");
  PutInGroup("inner/memory.max", Bytes(90));
  CHECK(Usable() == 90);
  UseVersion1("/docker/one", "/docker/one");
  CHECK(Usable() == 200);
  PutInGroup("memory/memory.stat", "cache 0\nhierarchical_memory_limit " + Bytes(120));
  CHECK(Usable() == 120);
}

TEST_CASE_METHOD(KernelFiles, "the limit of a group that the process is not in does not count") {
  PutInGroup("memory.max", Bytes(100));
  UseVersion2("/../outside");
  CHECK(Usable() == OfMachine());
  UseVersion2("/pods/one-more", "/pods/one");
  CHECK(Usable() == OfMachine());
}

TEST_CASE_METHOD(KernelFiles, "what others hold at the start does not shrink a limit") {
  UseVersion2("/a/b");
  PutInGroup("a/memory.max", Bytes(200));
  PutInGroup("a/memory.current", Bytes(190));
  PutInGroup("a/memory.stat", "inactive_file 0\nactive_file 0\n");
  CHECK(Usable() == 200);
}

}  // namespace
}  // namespace plimsoll
