plimsoll_library(fuzz_files SOURCES file_targets.cc PUBLIC plimsoll_engine PRIVATE PkgConfig::LIBZIP)

function(plimsoll_fuzzers library)
  foreach(target ${ARGN})
    if(PLIMSOLL_SANITIZE MATCHES fuzzer)
      add_executable(fuzz_${target} entry.cc)
      target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
    elseif(target STREQUAL Table)
      # Never built; it tells the linter how.
      add_library(fuzz_${target} OBJECT EXCLUDE_FROM_ALL entry.cc)
    else()
      continue()
    endif()
    set_target_properties(fuzz_${target} PROPERTIES UNITY_BUILD OFF)
    target_compile_definitions(fuzz_${target} PRIVATE PLIMSOLL_FUZZ_TARGET=${target})
    target_link_libraries(fuzz_${target} PRIVATE ${library})
  endforeach()
endfunction()

plimsoll_fuzzers(plimsoll_fuzz_files Table Value Xml Workbook MarketFile)

if(PLIMSOLL_PROGRAMS)
  plimsoll_library(fuzz_server
    SOURCES server_targets.cc small_book.cc
    PUBLIC plimsoll_gateway plimsoll_grpc plimsoll_http)
  if(NOT PLIMSOLL_SANITIZE)
    target_compile_options(plimsoll_fuzz_server PRIVATE -O0)
  endif()
  plimsoll_fuzzers(plimsoll_fuzz_server Stored Tokens Requests Frames Rings Http)
endif()
