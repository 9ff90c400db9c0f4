#pragma once

#include <google/protobuf/descriptor.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/support/sync_stream.h>

#include <string>
#include <vector>

#include "plimsoll/v1/cluster.pb.h"
#include "plimsoll/v1/gateway.pb.h"
#include "plimsoll/v1/member.pb.h"
#include "plimsoll/v1/risk.pb.h"

namespace plimsoll {

// Makes a gRPC call of any kind by its path, with messages as raw bytes. Destroying it cancels it.
class RawCall {
 public:
  RawCall(grpc::ChannelInterface& channel, std::string path, const std::string& token = "")
      : path_(std::move(path)) {
    if (!token.empty()) context_.AddMetadata("authorization", "Bearer " + token);
    context_.set_deadline(std::chrono::system_clock::now() + std::chrono::minutes(1));
    stream_.reset(
        grpc::internal::ClientReaderWriterFactory<grpc::ByteBuffer, grpc::ByteBuffer>::Create(
            &channel, {path_.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING}, &context_));
  }

  RawCall& Send(std::string_view bytes) {
    const grpc::Slice slice(bytes.data(), bytes.size());
    stream_->Write(grpc::ByteBuffer(&slice, 1));
    return *this;
  }

  bool Receive() {
    grpc::ByteBuffer ignored;
    return stream_->Read(&ignored);
  }

  void AwaitStart() { stream_->WaitForInitialMetadata(); }

  grpc::Status Finish() {
    stream_->WritesDone();
    while (Receive()) continue;
    return stream_->Finish();
  }

 private:
  std::string path_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer>> stream_;
};

inline std::string PathOf(const google::protobuf::MethodDescriptor& method) {
  return "/" + method.service()->full_name() + "/" + method.name();
}

inline std::vector<const google::protobuf::MethodDescriptor*> EveryMethod() {
  std::vector<const google::protobuf::MethodDescriptor*> methods;
  for (const auto* file :
       {v1::PingRequest::descriptor()->file(), v1::GetLimitRequest::descriptor()->file(),
        v1::GetStatusRequest::descriptor()->file(), v1::WhatIfRequest::descriptor()->file(),
        v1::LocateRequest::descriptor()->file()}) {
    for (int s = 0; s < file->service_count(); ++s) {
      for (int m = 0; m < file->service(s)->method_count(); ++m)
        methods.push_back(file->service(s)->method(m));
    }
  }
  return methods;
}

}  // namespace plimsoll
