plimsoll_library(cluster
  SOURCES agreed_reader.cc broken_moves.cc bus.cc code_mover.cc copies.cc cut_off.cc
          cut_off_reporter.cc directory.cc entries.cc files.cc jetstream.cc joining.cc log_checks.cc
          log_reader.cc nats_tls.cc new_shard.cc primary.cc rebuild.cc replica.cc salvage.cc
          shard_map.cc shard_rules.cc standby.cc stream.cc stream_health.cc stream_keeper.cc
  PUBLIC plimsoll_access plimsoll_journal absl::time
  PRIVATE plimsoll_json absl::strings ${NATS} OpenSSL::SSL)
