plimsoll_library(gateway
  SOURCES frame_handler.cc gateway.cc session.cc
  PUBLIC plimsoll_access plimsoll_frames plimsoll_journal plimsoll_metrics)
