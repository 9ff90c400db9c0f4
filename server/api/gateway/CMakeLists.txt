plimsoll_library(gateway
  SOURCES frame_handler.cc gateway.cc session.cc
  PUBLIC plimsoll_commands plimsoll_frames)
