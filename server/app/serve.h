#pragma once

#include <filesystem>
#include <functional>
#include <span>

#include "plimsoll/server/app/server.h"
#include "plimsoll/server/cluster/cluster_options.h"
#include "plimsoll/server/common/records.h"

// This folder starts and stops a server, and is the only one that knows all of its parts. `Serve`
// is the whole life of the process. It gets a book from the data folder (served_book.h) or by
// joining a cluster (serve_shard.h), and gives it to a Server (server.h), which starts gRPC, the
// binary gateway and the HTTP monitor.
namespace plimsoll {

struct ServeOptions {
  std::filesystem::path market;  // The market file is needed unless a book is stored already.
  std::filesystem::path data;    // If this is empty, the book is kept only in memory.
  std::optional<JournalMode> journal;
  size_t snapshot_kibibytes = 65'536;
  size_t keep_ids_hours = 168;
  // Without `data`, the ids of orders are also swept each time that so many have closed.
  size_t keep_closed_orders = 2'000'000;
  size_t keep_audit_days = 90;
  BookOptions book;
  ServerOptions server;
  ClusterOptions cluster;       // The server joins a cluster if this has URLs for NATS.
  std::string advertised_host;  // Clients are sent to this host, or else to the one it listens on.

  // This is told what is doubtful about the book or its market at the start.
  std::function<void(std::span<const std::string>)> warn_of_book = [](auto /*warnings*/) {};
  // This is called once, when the server first listens.
  std::function<void(const Server&)> announce = [](const Server& /*server*/) {};
};

// Runs a server, with its log on standard error, and returns after SIGTERM or SIGINT.
absl::Status Serve(ServeOptions options);

// Fails if a NATS server beyond loopback would be reached without TLS, unless that is waived.
absl::Status CheckNatsFlags(const NatsOptions& nats, bool allow_unauthenticated);

}  // namespace plimsoll
