plimsoll_library(http
  SOURCES connection.cc http_handler.cc http_text.cc market_page.cc monitor.cc origin_rules.cc
          parameters.cc routes.cc watch_page.cc
  PUBLIC plimsoll_commands plimsoll_frames plimsoll_json)
