#pragma once

#include "plimsoll/server/api/commands/dispatch.h"
#include "plimsoll/server/api/grpc/paged_answers.h"
#include "plimsoll/server/api/grpc/uploads.h"
#include "plimsoll/server/wire/cluster.h"
#include "plimsoll/server/wire/risk.h"

// The steps between a command's messages and its handler.
namespace plimsoll {

// Reads the handler's input from a request or from a stream of pages, and runs the handler.
template <const auto& kRow, typename Source>
ResultOf<kRow> ReadAndRun(const CallContext& call, Source& source) {
  using Input = InputOf<kRow>;
  using Request = std::remove_const_t<Source>;
  Input input{};
  Figures figures = Figures::kAll;
  if constexpr (!wire::IsMessage<Request>) {
    PLIMSOLL_TRY(Receive(source, input));
  } else if constexpr (!std::is_same_v<Input, std::monostate> || wire::HasCodec<Input, Request>) {
    PLIMSOLL_TRY(wire::Read(source, input));
  }
  if constexpr (requires { source.decision_only(); }) {
    if (source.decision_only()) figures = Figures::kDecision;
  }
  return Run<kRow>(call, input, figures);
}

// Writes the handler's result into a response, or down a stream in pages.
template <typename Result, typename Sink>
void WriteResult(const Result& result, Sink& sink) {
  if constexpr (!wire::IsMessage<Sink>) {
    SendPages(result, sink);
  } else if constexpr (!std::is_same_v<Result, std::monostate>) {
    wire::Write(result, &sink);
  }
}

}  // namespace plimsoll
