plimsoll_library(rpc
  SOURCES gateway_service.cc member_service.cc operator_service.cc server.cc
  PUBLIC plimsoll_wire
  PRIVATE ${GRPC_REFLECTION})
