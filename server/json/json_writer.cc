#include "plimsoll/server/json/json_writer.h"

#include <fmt/core.h>
#include <rapidjson/prettywriter.h>
#include <rapidjson/stringbuffer.h>

#include <cmath>

namespace plimsoll {

struct JsonWriter::Output {
  // The two writers share no virtual methods.
  template <typename Use>
  void With(const Use& use) {
    form == Form::kIndented ? use(indented) : use(plain);
  }

  Form form = Form::kIndented;
  rapidjson::StringBuffer buffer;
  rapidjson::PrettyWriter<rapidjson::StringBuffer> indented{buffer};
  rapidjson::Writer<rapidjson::StringBuffer> plain{buffer};
};

JsonWriter::JsonWriter(Form form) : output_(std::make_unique<Output>()) {
  output_->form = form;
  output_->indented.SetIndent(' ', 2);
  BeginObject();
}

JsonWriter::~JsonWriter() = default;

std::string JsonWriter::Finish() {
  EndObject();
  return std::string(output_->buffer.GetString(), output_->buffer.GetSize()) + "\n";
}

void JsonWriter::Key(std::string_view key) { Value(key); }
void JsonWriter::BeginObject() {
  output_->With([&](auto& writer) { writer.StartObject(); });
}
void JsonWriter::EndObject() {
  output_->With([&](auto& writer) { writer.EndObject(); });
}
void JsonWriter::BeginList() {
  output_->With([&](auto& writer) { writer.StartArray(); });
}
void JsonWriter::EndList() {
  output_->With([&](auto& writer) { writer.EndArray(); });
}

void JsonWriter::Literal(std::string_view text) {
  output_->With(
      [&](auto& writer) { writer.RawValue(text.data(), text.size(), rapidjson::kNumberType); });
}

void JsonWriter::Value(std::string_view text) {
  output_->With([&](auto& writer) {
    writer.String(text.empty() ? "" : text.data(), static_cast<rapidjson::SizeType>(text.size()));
  });
}

void JsonWriter::Value(double number) {
  Literal(std::isfinite(number) ? fmt::format("{}", number) : "null");
}

}  // namespace plimsoll
