#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/input/tables/file_reading.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/input/tables/toml_tree.h"

namespace plimsoll {

// Reads a node as one type, or says what was expected.
absl::Status FromToml(const TomlNode& node, bool& out);
absl::Status FromToml(const TomlNode& node, int64_t& out);
absl::Status FromToml(const TomlNode& node, double& out);
absl::Status FromToml(const TomlNode& node, Decimal& out);
absl::Status FromToml(const TomlNode& node, std::string& out);
absl::Status FromToml(const TomlNode& node, Date& out);
absl::Status FromToml(const TomlNode& node, Tenor& out);

template <typename Enum>
  requires std::is_enum_v<Enum>
absl::Status FromToml(const TomlNode& node, Enum& out) {
  std::string name;
  PLIMSOLL_TRY(FromToml(node, name));
  PLIMSOLL_ASSIGN(out, ParseName<Enum>(name));
  return absl::OkStatus();
}

template <typename T>
absl::Status FromToml(const TomlNode& node, std::vector<T>& out) {
  if (node.shape != TomlNode::Shape::kArray) return BadInput("must be a list, in square brackets");
  for (const TomlNode& child : node.children) PLIMSOLL_TRY(FromToml(child, out.emplace_back()));
  return absl::OkStatus();
}

// A file being read. Faults gather here, and reading goes on, so that one run shows them all.
struct TomlDocument {
  static constexpr size_t kMostFaults = 200;
  // Keys that no reader asked for come first: a misspelt key is often why another is missing.
  absl::Status Finish() const;

  std::string label;
  std::filesystem::path folder;  // which its paths are relative to
  FileReader read;
  TomlNode root;
  Faults faults{kMostFaults};
  // Whether only files that it names have failed, so that its own settings can still be used.
  bool settings_sound = true;
  std::vector<FileReading> readings;
  std::vector<std::string> notes;  // rows of its tables that were passed over
};

// One table. A value that is missing or wrong comes back empty, or as a default.
class Section {
 public:
  Section(TomlDocument& document, TomlNode& table, std::string path)
      : document_(&document), table_(&table), path_(std::move(path)) {}

  TomlDocument& document() const { return *document_; }
  const std::string& path() const { return path_; }
  const std::string& name() const { return table_->key; }
  bool Has(std::string_view key) const { return Find(key) != nullptr; }
  std::vector<std::string> Keys() const;

  template <typename T>
  std::optional<T> Get(std::string_view key) const {
    const TomlNode* node = Find(key);
    T value{};
    if (node == nullptr || !Check(key, FromToml(*node, value))) return std::nullopt;
    return value;
  }

  template <typename T>
  std::optional<T> Within(std::string_view key, T least, T most) const {
    const std::optional<T> value = Get<T>(key);
    if (!value || (least <= *value && *value <= most)) return value;
    Fail(key, fmt::format("must be from {} to {}, not {}", least, most, *value));
    return std::nullopt;
  }

  // Reports each of `keys` that is missing.
  void Require(std::initializer_list<std::string_view> keys) const;

  bool IsTable(std::string_view key) const;
  std::optional<Section> Table(std::string_view key) const;
  std::vector<Section> NamedTables(std::string_view key) const;   // [key.NAME]
  std::vector<Section> ListedTables(std::string_view key) const;  // [[key]]

  // An empty `key` stands for the table itself.
  void Fail(std::string_view key, std::string_view cause) const;
  bool Check(std::string_view key, const absl::Status& status) const;
  // For a fault in a file that the table names, not in the table.
  bool CheckFile(std::string_view key, const absl::Status& status) const;

 private:
  TomlNode* Find(std::string_view key) const;

  TomlDocument* document_;
  TomlNode* table_;
  std::string path_;
};

}  // namespace plimsoll
