#include "plimsoll/clients/report/json_writer.h"

#include <fmt/core.h>
#include <rapidjson/prettywriter.h>
#include <rapidjson/stringbuffer.h>

#include <cmath>

namespace plimsoll {

struct JsonWriter::Output {
  rapidjson::StringBuffer buffer;
  rapidjson::PrettyWriter<rapidjson::StringBuffer> writer{buffer};
};

JsonWriter::JsonWriter() : output_(std::make_unique<Output>()) {
  output_->writer.SetIndent(' ', 2);
  BeginObject();
}

JsonWriter::~JsonWriter() = default;

std::string JsonWriter::Finish() {
  EndObject();
  return std::string(output_->buffer.GetString(), output_->buffer.GetSize()) + "\n";
}

void JsonWriter::Key(std::string_view key) { Value(key); }
void JsonWriter::BeginObject() { output_->writer.StartObject(); }
void JsonWriter::EndObject() { output_->writer.EndObject(); }
void JsonWriter::BeginList() { output_->writer.StartArray(); }
void JsonWriter::EndList() { output_->writer.EndArray(); }

void JsonWriter::Literal(std::string_view text) {
  output_->writer.RawValue(text.data(), text.size(), rapidjson::kNumberType);
}

void JsonWriter::Value(std::string_view text) {
  output_->writer.String(text.empty() ? "" : text.data(),
                         static_cast<rapidjson::SizeType>(text.size()));
}

void JsonWriter::Value(double number) {
  Literal(std::isfinite(number) ? fmt::format("{}", number) : "null");
}

}  // namespace plimsoll
