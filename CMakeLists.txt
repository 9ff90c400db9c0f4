cmake_minimum_required(VERSION 3.25)
project(Plimsoll VERSION 0.1.0 LANGUAGES C CXX)

option(PLIMSOLL_ENGINE_ONLY "Build the engine without the server, clients and benchmark" OFF)
option(PLIMSOLL_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
set(PLIMSOLL_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Library.cmake)

add_subdirectory(engine)
if(NOT PLIMSOLL_ENGINE_ONLY)
  add_subdirectory(proto)
  add_subdirectory(server/wire)
  add_subdirectory(server/rpc)
  add_subdirectory(clients/cpp)
endif()
