#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace plimsoll {

// A file that is built into a program.
struct EmbeddedFile {
  std::string_view name;
  std::string_view bytes;
};

struct MonitorOptions {
  std::string listen;              // empty for no monitor
  std::vector<std::string> hosts;  // more names that browsers may know it by, without TLS
  std::vector<EmbeddedFile> page;  // index.html, and what it loads
  std::filesystem::path
      peer_authority;  // of a cluster's other servers; by default its own certificate
};

}  // namespace plimsoll
