include(GNUInstallDirs)

# Installs a target with the component that is being declared, if any, as Plimsoll::<name>.
function(plimsoll_export target name)
  if(NOT PLIMSOLL_INSTALL OR NOT PLIMSOLL_COMPONENT)
    return()
  endif()
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS ${target} EXPORT ${PLIMSOLL_COMPONENT}
          ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/plimsoll COMPONENT development
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endfunction()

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
  # Making it anew would take it from under a linter that is running.
  if(NOT IS_SYMLINK ${root}/plimsoll/${folder})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/plimsoll/${folder} SYMBOLIC)
  endif()

  add_library(plimsoll_${name} STATIC ${ARG_SOURCES})
  target_include_directories(plimsoll_${name} PUBLIC $<BUILD_INTERFACE:${root}>)
  target_compile_features(plimsoll_${name} PUBLIC cxx_std_20)
  target_link_libraries(plimsoll_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})

  plimsoll_export(plimsoll_${name} internal_${name})
  if(PLIMSOLL_INSTALL AND PLIMSOLL_COMPONENT)
    install(DIRECTORY ./ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/plimsoll/${folder}
            COMPONENT development FILES_MATCHING PATTERN *.h)
  endif()
endfunction()
