# As a module: plimsoll_embed(Function out.cc FILES...) has out.cc written, in which Function gives
# those files. As a script, it does the writing.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(plimsoll_embed function out)
    add_custom_command(
      OUTPUT ${out}
      COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DOUT=${out} "-DFILES=${ARGN}"
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      VERBATIM)
    set_source_files_properties(${out} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endfunction()
  return()
endif()

set(entries)
foreach(file ${FILES})
  cmake_path(GET file FILENAME name)
  file(SIZE ${file} size)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "  {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE ${OUT} "#include \"plimsoll/clients/cli/embedded_files.h\"
std::vector<plimsoll::EmbeddedFile> plimsoll::${FUNCTION}() { return {
${entries}}; }
")
