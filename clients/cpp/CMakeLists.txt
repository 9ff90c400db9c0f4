plimsoll_library(client
  SOURCES client.cc client_bounds.cc client_operations.cc destination.cc gateway_client.cc
          gateway_connection.cc
  PUBLIC plimsoll_book plimsoll_frames
  PRIVATE plimsoll_wire)
add_library(Plimsoll::client ALIAS plimsoll_client)
