plimsoll_library(wire
  SOURCES address.cc answers.cc bounds.cc clearing.cc commands.cc values.cc
  PUBLIC plimsoll_input plimsoll_proto)
