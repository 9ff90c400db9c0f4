#pragma once

#include "plimsoll/server/common/records.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {

// For a server that did not answer, every field but its shard, its address and the error is null.
inline void WriteServer(const ServerStatus& server, JsonWriter& json) {
  const auto known = [&](auto value) {
    return server.error.empty() ? std::optional(value) : std::nullopt;
  };
  const auto if_any = [](const std::string& text) {
    return text.empty() ? std::nullopt : std::optional(text);
  };
  json.Field("shard", server.shard);
  json.Field("address", server.address);
  json.Field("role", server.store.role);
  json.Field("epoch", known(server.store.epoch));
  json.Field("sequence", known(server.store.sequence));
  json.Field("lag", known(server.lag));
  json.Field("state_hash", if_any(server.store.state_hash));
  json.Field("fault", if_any(server.store.fault));
  json.Field("cut_off_reason", server.store.cut_off_reason);
  json.Field("cut_off_detail", if_any(server.store.cut_off_detail));
  json.Field("error", if_any(server.error));
}

}  // namespace plimsoll
