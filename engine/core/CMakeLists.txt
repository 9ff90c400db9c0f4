plimsoll_library(core
  SOURCES date.cc decimal.cc memory_limit.cc parallel.cc portable_math.cc spelling.cc status.cc
          text.cc version.cc
  PUBLIC absl::status absl::statusor fmt::fmt Threads::Threads)
set_source_files_properties(version.cc PROPERTIES
  COMPILE_DEFINITIONS PLIMSOLL_VERSION="${PROJECT_VERSION}")
