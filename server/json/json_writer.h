#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/money.h"

// This folder has the JSON that the HTTP monitor and the command line share. JsonWriter and
// ParseJson wrap RapidJSON. The *_json.h files write the engine's answers, and json_questions.h
// reads the questions that come in a request's body.
namespace plimsoll {

// Writes one JSON object. Decimals keep every digit, and a double that is not finite becomes null.
class JsonWriter {
 public:
  enum class Form : uint8_t { kIndented, kOneLine };

  explicit JsonWriter(Form form = Form::kIndented);
  JsonWriter(const JsonWriter&) = delete;
  JsonWriter& operator=(const JsonWriter&) = delete;
  ~JsonWriter();

  template <typename T>
  void Field(std::string_view key, const T& value) {
    Key(key);
    Value(value);
  }

  // Writes null for an empty text or id.
  template <typename Text>
  void FieldOrNull(std::string_view key, const Text& text) {
    Field(key, text.empty() ? std::nullopt : std::optional(text));
  }
  // Writes a nested object, whose fields come from write().
  template <typename Write>
  void Object(std::string_view key, const Write& write) {
    Key(key);
    BeginObject();
    write();
    EndObject();
  }

  // Writes a list of objects, whose fields come from write(item).
  template <typename Items, typename Write>
  void Objects(std::string_view key, const Items& items, const Write& write) {
    Key(key);
    BeginList();
    for (const auto& item : items) {
      BeginObject();
      write(item);
      EndObject();
    }
    EndList();
  }

  // Closes the object and returns the document, with a newline at its end.
  std::string Finish();

 private:
  void Key(std::string_view key);
  void BeginObject();
  void EndObject();
  void BeginList();
  void EndList();
  void Literal(std::string_view text);

  void Value(std::string_view text);
  void Value(double number);
  template <typename Tag>
  void Value(const Id<Tag>& id) {
    Value(id.text());
  }
  template <typename Enum>
    requires std::is_enum_v<Enum>
  void Value(Enum value) {
    Value(NameOf(value));
  }
  void Value(Decimal number) { Literal(number.ToString()); }
  void Value(Money amount) { Value(amount.amount()); }
  template <std::integral Integer>
  void Value(Integer number) {
    if constexpr (std::is_same_v<Integer, bool>) {
      Literal(number ? "true" : "false");
    } else {
      Literal(std::to_string(number));
    }
  }
  template <typename T>
  void Value(const std::optional<T>& value) {
    value ? Value(*value) : Literal("null");
  }
  template <typename T>
  void Value(const std::vector<T>& values) {
    BeginList();
    for (const T& value : values) Value(value);
    EndList();
  }

  struct Output;
  std::unique_ptr<Output> output_;
};

}  // namespace plimsoll
