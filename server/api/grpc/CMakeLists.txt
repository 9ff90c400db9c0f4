plimsoll_library(rpc
  SOURCES cluster_service.cc door.cc gateway_service.cc member_service.cc operator_service.cc
          risk_service.cc seats.cc server.cc
  PUBLIC plimsoll_monitor plimsoll_wire
  PRIVATE ${GRPC_REFLECTION})
