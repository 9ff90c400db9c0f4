#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/status.h"

// Parses and formats HTTP/1.1 with Boost.Beast, whose slow headers stay in the one source file.
namespace plimsoll {

struct HttpRequest {
  // Returns an empty value if the request has no such header.
  std::string_view Header(const std::string& lower_case_name) const;

  std::string method;
  std::string target;
  // Names are in lower case. The values of a header that comes twice are joined with a comma.
  std::map<std::string, std::string> headers;
  std::string body;
  bool keeps_alive = false;
};

struct HttpResponse {
  int status = 200;
  std::string type;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
  // If this is set, each call gives the next piece of the body, and an empty piece ends it.
  std::function<std::string()> more;
};

// Makes a JSON response for the error. A `status` of zero takes the one for the error's code.
HttpResponse ErrorResponse(const absl::Status& error, int status = 0);

// Reads one request as its bytes come.
class RequestReader {
 public:
  static constexpr size_t kLargestHead = 16U << 10U;
  static constexpr size_t kLargestBody = 1U << 20U;

  RequestReader();
  RequestReader(const RequestReader&) = delete;
  RequestReader& operator=(const RequestReader&) = delete;
  ~RequestReader();

  // Consumes what it can from the front of `bytes`. Returns no request until a whole one has come.
  absl::StatusOr<std::optional<HttpRequest>> Take(std::string& bytes);
  // The HTTP status with which to answer an error from Take.
  int error_status() const { return error_status_; }

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
  int error_status_ = 400;
};

// Returns the status line and the headers. A response with `more` has no length, so it ends when
// its connection does.
std::string HeadOf(const HttpResponse& response, bool keeps_alive);

}  // namespace plimsoll
