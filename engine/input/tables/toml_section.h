#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/names.h"
#include "plimsoll/engine/input/tables/file_reading.h"
#include "plimsoll/engine/input/tables/series_file_cache.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/input/tables/toml_tree.h"

namespace plimsoll {

// Each FromToml reads a node as one type. An error says what was expected. Add an overload to let
// Section::Get read another type.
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

// A TomlDocument is a TOML file that is being read. Faults gather here while reading goes on, so
// that one run shows them all.
struct TomlDocument {
  static constexpr size_t kMostFaults = 200;
  // Returns all the faults; call it once everything has been read. A key that no reader asked for
  // is a fault too. Those come first, since a misspelt key is often why another is missing.
  absl::Status Finish() const;

  // Returns the path of a file that the document names: the one in `folder` or, if there is none,
  // in the first of `other_folders` that has it.
  absl::StatusOr<std::filesystem::path> Locate(const std::string& name) const;

  std::string label;             // Messages call the file by this name.
  std::filesystem::path folder;  // The paths in the file are relative to this folder.
  FileReader read;
  TomlNode root;
  Faults faults{kMostFaults};
  // This stays true while every fault is in a file that the document names, and none is in the
  // document itself.
  bool settings_sound = true;
  std::vector<FileReading> readings;  // Each history file that was opened is described here.
  std::vector<std::string> notes;     // These are warnings, such as of skipped rows.
  // These tables, such as "curve.USD", lack their entries because a file has failed.
  std::vector<std::string> unread_tables;
  std::vector<std::string> other_folders;
  SeriesFileCache series_files;
};

// A Section reads one table of a TomlDocument, which must outlive it. Its methods return no errors.
// They record a fault in the document, with the line and the key, and return nothing. Asking for a
// key in any way marks it as known, for TomlDocument::Finish.
class Section {
 public:
  Section(TomlDocument& document, TomlNode& table, std::string path)
      : document_(&document), table_(&table), path_(std::move(path)) {}

  TomlDocument& document() const { return *document_; }
  // For the table [curve.USD], the path is "curve.USD" and the name is "USD".
  const std::string& path() const { return path_; }
  const std::string& name() const { return table_->key; }
  bool Has(std::string_view key) const { return Find(key) != nullptr; }
  std::vector<std::string> Keys() const;

  // Returns the value of `key`, or nothing if it is absent or of the wrong type. Only the wrong
  // type is a fault; use Require for a key that must be there.
  template <typename T>
  std::optional<T> Get(std::string_view key) const {
    const TomlNode* node = Find(key);
    T value{};
    if (node == nullptr || !Check(key, FromToml(*node, value))) return std::nullopt;
    return value;
  }

  // Does as Get, but a value that is not from `least` to `most` is a fault too.
  template <typename T>
  std::optional<T> Within(std::string_view key, T least, T most) const {
    const std::optional<T> value = Get<T>(key);
    if (!value || (least <= *value && *value <= most)) return value;
    Fail(key, fmt::format("must be from {} to {}, not {}", least, most, *value));
    return std::nullopt;
  }

  // Records a fault for each of `keys` that is missing.
  void Require(std::initializer_list<std::string_view> keys) const;

  bool IsTable(std::string_view key) const;
  std::optional<Section> Table(std::string_view key) const;
  // NamedTables returns the tables [key.NAME], and ListedTables returns the tables [[key]].
  std::vector<Section> NamedTables(std::string_view key) const;
  std::vector<Section> ListedTables(std::string_view key) const;

  // Fail records a fault at `key`, or at the table itself if `key` is empty. Check does so if
  // `status` is an error, and returns true if it is OK.
  void Fail(std::string_view key, std::string_view cause) const;
  bool Check(std::string_view key, const absl::Status& status) const;
  // Does as Check, for a fault in a file that the table names. It leaves `settings_sound` as it is.
  bool CheckFile(std::string_view key, const absl::Status& status) const;

 private:
  TomlNode* Find(std::string_view key) const;

  TomlDocument* document_;
  TomlNode* table_;
  std::string path_;
};

}  // namespace plimsoll
