plimsoll_library(grpc
  SOURCES batches.cc call_limiter.cc dispatcher.cc grpc_server.cc paged_answers.cc price_feed.cc
          services.cc streams.cc uploads.cc
  PUBLIC plimsoll_commands plimsoll_wire
  PRIVATE ${GRPC_REFLECTION})
