set(out ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${out})
file(GLOB protos CONFIGURE_DEPENDS plimsoll/v1/*.proto)

set(sources)
set(headers)
foreach(proto ${protos})
  cmake_path(GET proto STEM name)
  foreach(kind pb grpc.pb)
    list(APPEND sources ${out}/plimsoll/v1/${name}.${kind}.cc)
    list(APPEND headers ${out}/plimsoll/v1/${name}.${kind}.h)
  endforeach()
  # Protobuf gives its tables the same names in every file.
  set_source_files_properties(${out}/plimsoll/v1/${name}.pb.cc PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON)
endforeach()

add_custom_command(
  OUTPUT ${sources} ${headers}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out ${out} --grpc_out ${out}
          --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} ${protos}
  DEPENDS ${protos})

add_library(plimsoll_proto STATIC ${sources})
target_include_directories(plimsoll_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
target_link_libraries(plimsoll_proto PUBLIC protobuf::libprotobuf PkgConfig::GRPC)
plimsoll_export(plimsoll_proto internal_proto)
