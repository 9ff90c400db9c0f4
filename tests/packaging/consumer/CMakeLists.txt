# A user's project. It takes Plimsoll from the git URL in PLIMSOLL_URL, or else as installed.
cmake_minimum_required(VERSION 3.25)
project(Consumer LANGUAGES CXX)

if(PLIMSOLL_URL)
  include(FetchContent)
  FetchContent_Declare(Plimsoll GIT_REPOSITORY ${PLIMSOLL_URL} GIT_TAG HEAD)
  FetchContent_MakeAvailable(Plimsoll)
else()
  find_package(Plimsoll 0.1 REQUIRED)
endif()

add_executable(consumer main.cc)
target_link_libraries(consumer PRIVATE Plimsoll::engine Plimsoll::client)
