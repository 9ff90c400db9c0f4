plimsoll_library(wire
  SOURCES address.cc answers.cc commands.cc values.cc
  PUBLIC plimsoll_book plimsoll_proto)
