#pragma once

#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {

// Gathers a command's answer as named values, and prints them as JSON or one to a line.
class Summary {
 public:
  template <typename T>
  Summary& Add(std::string_view name, const T& value) {
    json_.Field(name, value);
    if constexpr (std::is_same_v<T, Money>) {
      text_ += fmt::format("{:<19}{}\n", name, value.amount().ToString());
    } else if constexpr (std::is_same_v<T, Decimal>) {
      text_ += fmt::format("{:<19}{}\n", name, value.ToString());
    } else {
      text_ += fmt::format("{:<19}{}\n", name, Escape(fmt::format("{}", value)));
    }
    return *this;
  }

  // An empty value is null in JSON, and has no line in the text.
  Summary& AddIfAny(std::string_view name, const std::string& value) {
    if (!value.empty()) return Add(name, value);
    json_.Field(name, std::optional<std::string>());
    return *this;
  }

  JsonWriter& json() { return json_; }
  std::string& text() { return text_; }

  absl::Status Show(bool as_json) {
    Print(as_json ? json_.Finish() : text_);
    return absl::OkStatus();
  }

 private:
  JsonWriter json_;
  std::string text_;
};

}  // namespace plimsoll
