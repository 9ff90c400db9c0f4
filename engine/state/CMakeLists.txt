plimsoll_library(state
  SOURCES code_moves.cc following.cc snapshots.cc
  PUBLIC plimsoll_clearing)
