#include "plimsoll/server/api/http/origin_rules.h"

#include <arpa/inet.h>

#include <algorithm>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/server/common/address.h"

namespace plimsoll {

absl::Status CheckHost(const HttpRequest& request, const std::vector<std::string>& names) {
  const std::string given(request.Header("host"));
  absl::StatusOr<Address> address = Address::Parse(given);
  if (!address.ok()) address = Address::Parse(given + ":80");
  if (address.ok()) {
    const std::string& host = address->host;
    in6_addr number{};
    if (host == "localhost" ||
        inet_pton(host.starts_with('[') ? AF_INET6 : AF_INET, address->BareHost().c_str(),
                  &number) == 1 ||
        std::ranges::any_of(names,
                            [&](const std::string& name) { return EqualsInAnyCase(name, host); })) {
      return absl::OkStatus();
    }
  }
  return absl::PermissionDeniedError(
      fmt::format("Host: {} is not a name of this server; --http-host adds one", Quote(given)));
}

absl::Status CheckSameOrigin(const HttpRequest& request) {
  const std::string_view site = request.Header("sec-fetch-site");
  const std::string origin = FoldCase(request.Header("origin"));
  const std::string host = FoldCase(request.Header("host"));
  // The origin may have either scheme, since a proxy may have taken the TLS off.
  if ((site.empty() || site == "same-origin" || site == "none") &&
      (origin.empty() || origin == "http://" + host || origin == "https://" + host)) {
    return absl::OkStatus();
  }
  return absl::PermissionDeniedError("the request comes from another site");
}

}  // namespace plimsoll
