plimsoll_library(metrics
  SOURCES metrics.cc
  PUBLIC plimsoll_book
  PRIVATE ${PROMETHEUS})
