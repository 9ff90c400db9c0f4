plimsoll_library(monitor
  SOURCES connection.cc http_text.cc market_page.cc monitor.cc origin_rules.cc parameters.cc
          routes.cc site.cc
  PUBLIC plimsoll_feed plimsoll_gateway plimsoll_json)
