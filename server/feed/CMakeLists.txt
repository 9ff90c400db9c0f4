plimsoll_library(feed
  SOURCES limit_feed.cc limit_history.cc sampler.cc subscription.cc
  PUBLIC plimsoll_access)
