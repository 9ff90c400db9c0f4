plimsoll_library(cluster
  SOURCES broken_moves.cc bus.cc code_mover.cc cut_off.cc cut_off_reporter.cc directory.cc
          entries.cc files.cc jetstream.cc joining.cc log_copies.cc log_reader.cc nats_tls.cc
          new_shard.cc primary.cc rebuild.cc replica.cc salvage.cc shard_map.cc shard_rules.cc
          standby.cc stream.cc stream_health.cc stream_keeper.cc
  PUBLIC plimsoll_access plimsoll_journal
  PRIVATE plimsoll_json ${NATS} OpenSSL::SSL)
