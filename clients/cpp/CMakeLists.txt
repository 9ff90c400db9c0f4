plimsoll_library(client
  SOURCES client.cc client_bounds.cc client_operations.cc destination.cc
  PUBLIC plimsoll_book plimsoll_common
  PRIVATE plimsoll_wire)
add_library(Plimsoll::client ALIAS plimsoll_client)
