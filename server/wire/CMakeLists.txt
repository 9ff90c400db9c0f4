plimsoll_library(wire
  SOURCES answers.cc bounds.cc clearing.cc cluster.cc commands.cc explanation.cc inquiries.cc
          storage.cc values.cc
  PUBLIC plimsoll_common plimsoll_proto)
