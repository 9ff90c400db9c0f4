#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/status.h"

// HTTP/1.1 to and from bytes, by Boost.Beast, whose slow headers stay in one file.
namespace plimsoll {

struct HttpRequest {
  std::string_view Header(const std::string& lower_case_name) const;  // empty if it has none

  std::string method;
  std::string target;
  std::map<std::string, std::string> headers;  // one that comes twice is joined with a comma
  std::string body;
  bool keeps_alive = false;
};

struct HttpResponse {
  int status = 200;
  std::string type;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
  // If set, it gives the rest of the body piece by piece, and an empty one at the end.
  std::function<std::string()> more;
};

// By default the status is as the error's code says.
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

  // Takes what it can off the front of `bytes`. Empty while it needs more.
  absl::StatusOr<std::optional<HttpRequest>> Take(std::string& bytes);
  int error_status() const { return error_status_; }

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
  int error_status_ = 400;
};

// Without the body. One with `more` ends when its connection does.
std::string HeadOf(const HttpResponse& response, bool keeps_alive);

}  // namespace plimsoll
