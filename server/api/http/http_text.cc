#include "plimsoll/server/api/http/http_text.h"

#include <utility>  // Asio 1.74 needs this first.

#include <boost/beast/http/message.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>

#include <sstream>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {

namespace http = boost::beast::http;

namespace {

int HttpStatusOf(const absl::Status& error) {
  if (absl::IsNotFound(error)) return 404;
  if (absl::IsUnauthenticated(error)) return 401;
  if (absl::IsPermissionDenied(error)) return 403;
  if (absl::IsResourceExhausted(error)) return 429;
  if (absl::IsUnavailable(error) || absl::IsAborted(error)) return 503;
  return IsBadInput(error) ? 400 : 500;
}

}  // namespace

std::string_view HttpRequest::Header(const std::string& lower_case_name) const {
  const auto found = headers.find(lower_case_name);
  return found != headers.end() ? std::string_view(found->second) : "";
}

HttpResponse ErrorResponse(const absl::Status& error, int status) {
  JsonWriter json(JsonWriter::Form::kOneLine);
  json.Object("error", [&] {
    json.Field("code", FoldCase(absl::StatusCodeToString(error.code())));
    json.Field("message", MessageOf(error));
  });
  HttpResponse response{status != 0 ? status : HttpStatusOf(error), "application/json",
                        json.Finish()};
  if (response.status == 401) response.headers.emplace_back("WWW-Authenticate", "Bearer");
  if (response.status == 429) response.headers.emplace_back("Retry-After", "1");
  return response;
}

struct RequestReader::Parser : http::request_parser<http::string_body> {};

RequestReader::RequestReader() : parser_(std::make_unique<Parser>()) {
  parser_->header_limit(kLargestHead);
  parser_->body_limit(kLargestBody);
}

RequestReader::~RequestReader() = default;

absl::StatusOr<std::optional<HttpRequest>> RequestReader::Take(std::string& bytes) {
  boost::system::error_code error;
  size_t used = 0;
  while (!error && used < bytes.size() && !parser_->is_done())
    used += parser_->put(boost::asio::buffer(bytes) + used, error);
  bytes.erase(0, used);
  // Beast puts no bound on the line that starts a chunk, nor on the trailers.
  if (error == http::error::header_limit ||
      (error == http::error::need_more && bytes.size() > kLargestHead)) {
    error_status_ = 431;
    return BadInput("the request's headers are more than {} KiB", kLargestHead >> 10U);
  }
  if (error == http::error::body_limit) {
    error_status_ = 413;
    return BadInput("the request's body is more than {} MiB", kLargestBody >> 20U);
  }
  if (error && error != http::error::need_more)
    return BadInput("the request is not HTTP/1.1: {}", error.message());
  if (!parser_->is_done()) return std::nullopt;

  http::request<http::string_body> message = parser_->release();
  HttpRequest request{.method = std::string(message.method_string()),
                      .target = std::string(message.target()),
                      .body = std::move(message.body()),
                      .keeps_alive = message.keep_alive() && message.version() >= 11};
  for (const auto& field : message) {
    const auto [entry, is_new] =
        request.headers.try_emplace(FoldCase(std::string(field.name_string())));
    entry->second += (is_new ? "" : ",") + std::string(field.value());
  }
  return request;
}

std::string HeadOf(const HttpResponse& response, bool keeps_alive) {
  http::response_header<> head;
  head.result(static_cast<unsigned>(response.status));
  head.set(http::field::content_type, response.type);
  if (!response.more) head.set(http::field::content_length, std::to_string(response.body.size()));
  if (!keeps_alive) head.set(http::field::connection, "close");
  // Nothing is loaded from elsewhere, and no other site may frame, embed or read any of it.
  head.set("Content-Security-Policy",
           "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src "
           "'self'; "
           "base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
  head.set("Cross-Origin-Resource-Policy", "same-origin");
  head.set("Cross-Origin-Opener-Policy", "same-origin");
  head.set("X-Content-Type-Options", "nosniff");
  head.set("Referrer-Policy", "same-origin");
  head.set(http::field::cache_control, "no-store");
  for (const auto& [name, value] : response.headers) head.set(name, value);
  std::ostringstream text;
  text << head;
  return text.str();
}

}  // namespace plimsoll
