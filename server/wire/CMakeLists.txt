plimsoll_library(wire
  SOURCES basket.cc clearing.cc cluster.cc commands.cc explanation.cc values.cc
  PUBLIC plimsoll_common plimsoll_proto)
