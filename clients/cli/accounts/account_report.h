#pragma once

#include <string>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/server/json/json_writer.h"

// These functions format what the commands of this folder print.
namespace plimsoll {

std::string PositionsText(const Positions& positions);
std::string CallsText(const std::vector<CallRecord>& calls);

std::string OrdersText(const std::vector<OrderStatus>& orders);
std::string OrdersJson(const std::vector<OrderStatus>& orders);

std::string PostingText(const PostingResult& result);
std::string PostingJson(const PostingResult& result);

std::string TransferText(const TransferResult& result, bool dry_run);
std::string TransferJson(const TransferResult& result, bool dry_run);

}  // namespace plimsoll
