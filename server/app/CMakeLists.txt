plimsoll_library(app
  SOURCES server.cc
  PUBLIC plimsoll_grpc
  PRIVATE ${GRPC_REFLECTION})
