plimsoll_library(grpc
  SOURCES cluster_service.cc door.cc gateway_service.cc member_service.cc operator_service.cc
          risk_service.cc call_limiter.cc
  PUBLIC plimsoll_http plimsoll_wire)
