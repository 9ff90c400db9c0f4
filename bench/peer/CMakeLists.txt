plimsoll_library(peer
  SOURCES quantlib_garch.cc quantlib_peer.cc
  PUBLIC plimsoll_engine ${QUANTLIB})
