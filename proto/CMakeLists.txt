set(protos instance solution service)
list(TRANSFORM protos REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/relocus/v1/\\0.proto" OUTPUT_VARIABLE inputs)
list(TRANSFORM protos REPLACE ".+" "relocus/v1/\\0.pb.cc" OUTPUT_VARIABLE messages)
list(TRANSFORM protos REPLACE ".+" "relocus/v1/\\0.pb.h" OUTPUT_VARIABLE headers)
set(service relocus/v1/service.grpc.pb.cc relocus/v1/service.grpc.pb.h)

# By its path, so that a cross-compiled build takes the build machine's.
find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)
add_custom_command(
  OUTPUT ${messages} ${headers} ${service}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=. ${inputs}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --grpc_out=.
          --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} relocus/v1/service.proto
  DEPENDS ${inputs}
  COMMENT "Generating the wire contract")

add_library(relocus_proto STATIC ${messages} ${headers} ${service})
target_include_directories(relocus_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)
target_link_libraries(relocus_proto PUBLIC protobuf::libprotobuf gRPC::grpc++)

add_library(relocus_decode_instance STATIC decode_instance.cc solution_codec.cc)
target_link_libraries(relocus_decode_instance
  PUBLIC relocus_proto relocus_space PRIVATE $<BUILD_INTERFACE:relocus_settings>)
