plimsoll_library(client
  SOURCES client.cc client_bounds.cc client_interventions.cc client_load.cc client_market.cc
          client_operations.cc client_orders.cc client_prices.cc client_risk.cc client_watch.cc
          destination.cc gateway_client.cc gateway_connection.cc gateway_pool.cc known_servers.cc
          reported_limits.cc router.cc router_calls.cc server_channel.cc session_presence.cc
          watchdog.cc
  PUBLIC plimsoll_book plimsoll_frames
  PRIVATE plimsoll_wire)
# A second batch would compile gRPC's headers again.
set_target_properties(plimsoll_client PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
add_library(Plimsoll::client ALIAS plimsoll_client)
set_target_properties(plimsoll_client PROPERTIES EXPORT_NAME client)
