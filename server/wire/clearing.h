#pragma once

#include <functional>
#include <vector>

#include "plimsoll/engine/input/market/market_bundle.h"
#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/server/wire/answers.h"
#include "plimsoll/v1/clearing.pb.h"

// Markets and statements are too long for one message. `send` gets each part, and says whether the
// stream is still open.
namespace plimsoll::wire {

// A bundle with no main file stands for the running market's files.
void SendMarket(const MarketChange& change, const MarketBundle& bundle,
                const std::function<bool(v1::MarketPage&)>& send);
absl::Status ReceiveMarket(const std::function<bool(v1::MarketPage&)>& receive,
                           MarketChange& change, MarketBundle& bundle);

bool SendStatement(const Statement& statement, const std::function<bool(v1::Statement&)>& send);
// The same, down a stream of responses that each hold one part.
template <typename Stream, typename Response>
bool SendStatement(const Statement& statement, Stream& stream, Response response) {
  return SendStatement(statement, [&](v1::Statement& part) {
    response.mutable_statement()->Swap(&part);
    return stream.Write(response);
  });
}

// Starts a statement, or goes on with the last one if the part is of the same account.
absl::Status Append(const v1::Statement& part, std::vector<Statement>& statements);

void Write(const MarketResult& result, v1::MarketResult* out);
absl::Status Read(const v1::MarketResult& message, MarketResult& out);

}  // namespace plimsoll::wire
