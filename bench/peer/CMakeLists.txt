plimsoll_library(peer
  SOURCES quantlib_peer.cc
  PUBLIC plimsoll_engine
  PRIVATE ${QUANTLIB})
