plimsoll_library(http
  SOURCES connection.cc day_page.cc http_text.cc market_page.cc monitor.cc origin_rules.cc
          parameters.cc peers.cc routes.cc http_handler.cc watch_page.cc
  PUBLIC plimsoll_client plimsoll_feed plimsoll_gateway plimsoll_json)
