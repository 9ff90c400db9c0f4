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
  std::string listen;  // If this is empty, the server has no monitor.
  // Without TLS, browsers may use these names as well as localhost and IP addresses.
  std::vector<std::string> hosts;
  std::vector<EmbeddedFile> page;  // These are index.html and the files that it loads.
  // This authority signs the certificates of a cluster's other servers. By default the server's
  // own certificate is used.
  std::filesystem::path peer_authority;
};

}  // namespace plimsoll
