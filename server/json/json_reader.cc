#include "plimsoll/server/json/json_reader.h"

#include <rapidjson/error/en.h>
#include <rapidjson/memorystream.h>
#include <rapidjson/reader.h>

#include <set>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

constexpr size_t kDeepest = 8;
constexpr size_t kMostValues = 50'000;

// RapidJSON 1.1's own tree does not compile with newer compilers.
struct TreeBuilder : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, TreeBuilder> {
  using Kind = JsonValue::Kind;
  using Size = rapidjson::SizeType;

  // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): it is how RapidJSON finds them
  bool Null() { return Add({Kind::kNull, key}); }
  bool Bool(bool value) { return Add({Kind::kFlag, key, value ? "true" : "false"}); }
  bool String(const char* text, Size size, bool /*copy*/) {
    return Add({Kind::kText, key, {text, size}});
  }
  bool Key(const char* text, Size size, bool /*copy*/) {
    key.assign(text, size);
    return true;
  }
  bool StartObject() { return Open(Kind::kObject); }
  bool StartArray() { return Open(Kind::kList); }
  bool EndArray(Size /*size*/) { return Close(); }
  bool EndObject(Size /*size*/) {
    std::set<std::string_view> keys;
    for (const JsonValue& member : open.back().members) {
      if (!keys.insert(member.key).second)
        return Fail(BadInput("has the key {} twice", Quote(member.key)));
    }
    return Close();
  }
  // NOLINTEND(bugprone-derived-method-shadowing-base-method)

  bool Open(Kind kind) {
    open.push_back({kind, std::exchange(key, {})});
    return open.size() <= kDeepest || Fail(BadInput("is nested too deeply"));
  }
  bool Close() {
    JsonValue value = std::move(open.back());
    open.pop_back();
    return Add(std::move(value));
  }
  bool Add(JsonValue value) {
    key.clear();
    open.back().members.push_back(std::move(value));
    return ++values <= kMostValues || Fail(BadInput("has more than {} values", kMostValues));
  }
  bool Fail(absl::Status status) {
    fault = std::move(status);
    return false;
  }

  std::vector<JsonValue> open = std::vector<JsonValue>(1);
  std::string key;
  size_t values = 0;
  absl::Status fault;
};

}  // namespace

absl::StatusOr<JsonValue> ParseJson(std::string_view text) {
  if (text.starts_with("\uFEFF")) text.remove_prefix(3);
  if (!IsUtf8(text) || text.find('\0') != std::string_view::npos)
    return BadInput("is not text in UTF-8");
  rapidjson::MemoryStream stream(text.data(), text.size());
  TreeBuilder builder;
  const rapidjson::ParseResult result =
      rapidjson::Reader().Parse<rapidjson::kParseNumbersAsStringsFlag>(stream, builder);
  PLIMSOLL_TRY(builder.fault);
  if (result.IsError())
    return BadInput("is not JSON, at byte {}: {}", result.Offset(),
                    rapidjson::GetParseError_En(result.Code()));
  return std::move(builder.open.front().members.front());
}

}  // namespace plimsoll
