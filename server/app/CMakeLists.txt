plimsoll_library(app
  SOURCES peer_clients.cc process.cc serve.cc serve_shard.cc served_book.cc server.cc
  PUBLIC plimsoll_cluster plimsoll_gateway plimsoll_http
  PRIVATE plimsoll_client plimsoll_grpc spdlog::spdlog)
