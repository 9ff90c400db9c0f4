find_package(Catch2 2 REQUIRED)
find_package(rapidcheck REQUIRED)

add_subdirectory(support)
add_subdirectory(fuzz)

function(plimsoll_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_link_libraries(${name} PRIVATE plimsoll_test_support ${ARG_LIBRARIES})
  # Tests are slow to optimise, and spend their time in the engine.
  target_compile_options(${name} PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200)
endfunction()

# These three need an executable each: one runs under TSan, one replaces operator new, and one
# needs QuantLib's pricers.
set(concurrent engine/book/concurrency_test.cc)
set(allocation engine/book/allocation_test.cc)
set(peer engine/market_data/quantlib_test.cc engine/markets/otc/quantlib_test.cc
         engine/markets/otc/quantlib_bonds_test.cc)
file(GLOB_RECURSE engine RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS engine/*_test.cc)
list(REMOVE_ITEM engine ${concurrent} ${allocation} ${peer})

plimsoll_test(engine_tests SOURCES ${engine})
plimsoll_test(concurrency_tests SOURCES ${concurrent})

if(PLIMSOLL_PROGRAMS)
  file(GLOB_RECURSE server CONFIGURE_DEPENDS server/*_test.cc)
  plimsoll_test(allocation_tests SOURCES ${allocation})
  plimsoll_test(peer_tests SOURCES ${peer} LIBRARIES plimsoll_peer)
  add_subdirectory(server/support)
  plimsoll_test(server_tests SOURCES ${server} LIBRARIES plimsoll_server_support)
  add_dependencies(server_tests plimsoll)
endif()

if(PLIMSOLL_PROGRAMS)
  # Never built here; it tells the linter how.
  add_library(consumer OBJECT EXCLUDE_FROM_ALL packaging/consumer/main.cc)
  target_link_libraries(consumer PRIVATE Plimsoll::engine Plimsoll::client)
endif()
