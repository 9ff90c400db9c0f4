#include "plimsoll/clients/cli/serve_command.h"

#include "plimsoll/clients/cli/embedded_files.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

void AnnounceAddress(const Server& server, bool as_json) {
  JsonWriter json;
  json.Field("listen", server.address());
  std::string text = fmt::format("listening on {}\n", server.address());
  if (const std::string gateway = server.gateway_address(); !gateway.empty()) {
    json.Field("gateway", gateway);
    text += fmt::format("gateway on {}\n", gateway);
  }
  if (const std::string local = server.shared_memory_address(); !local.empty()) {
    json.Field("gateway_shm", local);
    text += fmt::format("gateway on {}\n", local);
  }
  if (const std::string monitor = server.monitor_url(); !monitor.empty()) {
    json.Field("monitor", monitor);
    text += fmt::format("monitor on {}\n", monitor);
  }
  Print(as_json ? json.Finish() : text);
  static_cast<void>(std::fflush(stdout));
}

}  // namespace

absl::Status RunServe(const ServeArguments& arguments) {
  const GatewayOptions& gateway = arguments.server.gateway;
  if (!gateway.is_on() && (gateway.spins || !gateway.cpus.empty())) {
    return BadInput("{} requires --gateway or --gateway-shm; see --help",
                    gateway.spins ? "--gateway-spin" : "--gateway-cpu");
  }
  ServeOptions options = static_cast<const ServeOptions&>(arguments);
  options.book = RoomFor(arguments.max_accounts);
  options.book.max_open_orders = arguments.max_open_orders;
  options.server.monitor.page = PageFiles();
  options.warn_of_book = Warn;
  options.announce = [&](const Server& server) { AnnounceAddress(server, arguments.json); };
  return Serve(std::move(options));
}

}  // namespace plimsoll
