plimsoll_library(commands
  SOURCES day_json.cc handlers.cc handovers.cc session_keeper.cc
  PUBLIC plimsoll_access plimsoll_feed plimsoll_journal plimsoll_metrics
  PRIVATE plimsoll_json)
