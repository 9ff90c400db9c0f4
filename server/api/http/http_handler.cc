#include "plimsoll/server/api/http/http_handler.h"

#include <absl/cleanup/cleanup.h>

#include <algorithm>

#include "plimsoll/server/api/commands/dispatch.h"
#include "plimsoll/server/api/http/origin_rules.h"
#include "plimsoll/server/common/address.h"
#include "plimsoll/server/journal/store.h"

namespace plimsoll {
namespace {

std::string TypeOfFile(std::string_view name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  return name.ends_with(".svg") ? "image/svg+xml" : "text/javascript; charset=utf-8";
}

}  // namespace

HttpHandler::HttpHandler(const Backend& backend, MonitorOptions options, bool under_tls,
                         std::shared_ptr<Peers> peers)
    : backend_(backend),
      options_(std::move(options)),
      under_tls_(under_tls),
      peers_(std::move(peers)) {
  if (const absl::StatusOr<Address> own = Address::Parse(options_.listen); own.ok())
    options_.hosts.push_back(own->host);
}

HttpResponse HttpHandler::Refuse(const absl::Status& error, int status) const {
  backend_.metrics->CountRequest(Transport::kHttp, error.code());
  return ErrorResponse(error, status);
}

HttpResponse HttpHandler::Answer(const HttpRequest& request) const {
  HttpResponse response = Dispatch(request);
  if (response.status == 200)
    backend_.metrics->CountRequest(Transport::kHttp, absl::StatusCode::kOk);
  return response;
}

std::optional<HttpResponse> HttpHandler::Public(std::string_view path) const {
  if (path == "/healthz") {
    // This path needs no token, so it leaves out the fault's text, which may name files.
    const StoreStatus status = backend_.store != nullptr ? backend_.store->Status() : StoreStatus();
    const bool sound = status.fault.empty() && status.role != ServerRole::kCutOff;
    return HttpResponse{sound ? 200 : 503, "text/plain; charset=utf-8",
                        sound ? "ok\n" : "changes are refused\n"};
  }
  if (!path.starts_with('/')) return std::nullopt;
  const auto file = std::ranges::find(options_.page, path == "/" ? "index.html" : path.substr(1),
                                      &EmbeddedFile::name);
  if (file == options_.page.end()) return std::nullopt;
  return HttpResponse{.type = TypeOfFile(file->name), .body = std::string(file->bytes)};
}

HttpResponse HttpHandler::Dispatch(const HttpRequest& request) const {
  const std::string_view target = request.target;
  const std::string_view path = target.substr(0, target.find('?'));
  const auto route = std::ranges::find(HttpRoutes(), path, &HttpRoute::path);
  const bool routed = route != HttpRoutes().end();
  absl::Status allowed = under_tls_ ? absl::OkStatus() : CheckHost(request, options_.hosts);
  // Another site may link to the page, which holds no data.
  if (path != "/") allowed.Update(CheckSameOrigin(request));
  if (!allowed.ok()) return Refuse(allowed);

  std::optional<HttpResponse> open = routed ? std::nullopt : Public(path);
  if (!routed && !open)
    return Refuse(absl::NotFoundError(fmt::format("there is nothing at {}", Quote(path))));
  const std::string_view method = routed ? route->method : "GET";
  if (request.method != method && !(open && request.method == "HEAD")) {
    HttpResponse refusal = Refuse(BadInput("{} takes {}", path, method), 405);
    refusal.headers.emplace_back("Allow", method);
    return refusal;
  }
  if (open) return *std::move(open);
  // A form on another site cannot send JSON's content type, so this check keeps such forms out.
  if (method == "POST" && !FoldCase(request.Header("content-type")).starts_with("application/json"))
    return Refuse(BadInput("Content-Type: must be application/json"), 415);
  absl::StatusOr<HttpResponse> response =
      AdmitAndRun(*route, request, target.substr(std::min(target.size(), path.size() + 1)));
  return response.ok() ? *std::move(response) : Refuse(response.status());
}

absl::StatusOr<HttpResponse> HttpHandler::AdmitAndRun(const HttpRoute& route,
                                                      const HttpRequest& request,
                                                      std::string_view query) const {
  const std::string token(BearerToken(request.Header("authorization")));
  PLIMSOLL_ASSIGN(const std::shared_ptr<Caller> caller, backend_.authenticator.Identify(token));
  const CallContext context{backend_, *caller, Transport::kHttp};
  bool counted = false;
  const absl::Cleanup close_call = [&] {
    if (counted) --caller->open_calls;
  };
  const auto count_open_call = [&] {
    counted = true;
    return ++caller->open_calls > Caller::kReaderCalls ? Caller::TooManyCalls() : absl::OkStatus();
  };
  HttpResponse response;
  PLIMSOLL_TRY(Admit(route.command, context, count_open_call, [&] {
    PLIMSOLL_ASSIGN(Parameters parameters, Parameters::Parse(query, route.parameters));
    PLIMSOLL_ASSIGN(response, route.answer({context, caller, std::move(parameters), request.body,
                                            token, peers_.get()}));
    return absl::OkStatus();
  }));
  return response;
}

}  // namespace plimsoll
