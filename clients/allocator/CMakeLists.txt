# For our programs, and not for those that embed the libraries. A sanitizer brings its own.
add_library(plimsoll_allocator OBJECT settings.cc)
if(NOT PLIMSOLL_SANITIZE)
  target_link_libraries(plimsoll_allocator PUBLIC ${JEMALLOC})
endif()
