plimsoll_library(local SOURCES child_process.cc local_nats.cc PUBLIC plimsoll_common)
target_compile_definitions(plimsoll_local PRIVATE PLIMSOLL_BINARY="$<TARGET_FILE:plimsoll>")
