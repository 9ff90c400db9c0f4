# Declares the current folder as the library plimsoll_<name>.
#
# Its headers are reached as "plimsoll/<folder>/x.h" through an include root of its own, so a
# file can include only the libraries that its target links. That keeps includes pointing one way.
function(plimsoll_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/plimsoll/${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/plimsoll/${folder} SYMBOLIC)

  add_library(plimsoll_${name} STATIC ${ARG_SOURCES})
  target_include_directories(plimsoll_${name} PUBLIC ${root})
  target_compile_features(plimsoll_${name} PUBLIC cxx_std_20)
  target_link_libraries(plimsoll_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()
