plimsoll_library(client
  SOURCES client.cc client_bounds.cc
  PUBLIC plimsoll_book
  PRIVATE plimsoll_wire)
add_library(Plimsoll::client ALIAS plimsoll_client)
