#include "plimsoll/engine/input/tables/toml_section.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/input/tables/tenor_reader.h"

namespace plimsoll {
namespace {

template <typename T>
absl::Status Take(const TomlNode& node, T& out, std::string_view expected) {
  const T* value = std::get_if<T>(&node.scalar);
  if (value == nullptr) return BadInput("must be {}", expected);
  out = *value;
  return absl::OkStatus();
}

std::string Join(std::string_view path, std::string_view key) {
  return fmt::format("{}{}{}", path, path.empty() || key.empty() ? "" : ".",
                     Escape(CutTo(key, 80)));
}

void FindUnknownKeys(const std::string& label, const TomlNode& node, const std::string& path,
                     Faults& faults) {
  for (const TomlNode& child : node.children) {
    if (!node.asked.empty() && !node.asked.contains(child.key)) {
      faults.Add(BadInput("{}, line {}: {}: is an unknown key; {}", label, child.line,
                          Join(path, child.key),
                          Suggest(child.key, {node.asked.begin(), node.asked.end()})));
    } else {
      FindUnknownKeys(label, child, Join(path, child.key), faults);
    }
  }
}

}  // namespace

absl::Status FromToml(const TomlNode& node, bool& out) { return Take(node, out, "true or false"); }

absl::Status FromToml(const TomlNode& node, int64_t& out) {
  return Take(node, out, "a whole number");
}

absl::Status FromToml(const TomlNode& node, double& out) {
  if (const auto* whole = std::get_if<int64_t>(&node.scalar)) {
    out = static_cast<double>(*whole);
  } else {
    PLIMSOLL_TRY(Take(node, out, "a number, without quotes"));
  }
  return std::abs(out) <= 1e15 ? absl::OkStatus() : BadInput("must be a finite number up to 10^15");
}

absl::Status FromToml(const TomlNode& node, Decimal& out) {
  double value = 0;
  PLIMSOLL_TRY(FromToml(node, value));
  // The shortest spelling of the double is what the user wrote.
  out = Decimal::Parse(fmt::format("{}", value)).value_or(Decimal());
  return absl::OkStatus();
}

absl::Status FromToml(const TomlNode& node, std::string& out) {
  return Take(node, out, "text, in quotes");
}

absl::Status FromToml(const TomlNode& node, Date& out) {
  if (const auto* text = std::get_if<std::string>(&node.scalar)) {
    if (const std::optional<Date> date = Date::Parse(*text)) {
      out = *date;
      return absl::OkStatus();
    }
  }
  return Take(
      node, out,
      fmt::format("a date such as 2021-11-19, from {} to {}", Date::kFirstYear, Date::kLastYear));
}

absl::Status FromToml(const TomlNode& node, Tenor& out) {
  std::string text;
  PLIMSOLL_TRY(FromToml(node, text));
  const std::optional<Tenor> tenor = ReadTenor(text);
  if (!tenor || tenor->count == 0 || tenor->CountsBusinessDays())
    return BadInput("{} is not a tenor such as 3M", Quote(text));
  out = *tenor;
  return absl::OkStatus();
}

absl::Status TomlDocument::Finish() const {
  Faults all(kMostFaults);
  FindUnknownKeys(label, root, "", all);
  all.Add(faults.ToStatus());
  return all.ToStatus();
}

absl::StatusOr<std::filesystem::path> TomlDocument::Locate(const std::string& name) const {
  // Asking for no bytes shows whether a file is there, without reading it.
  const auto is_there = [&](const auto& path) { return !IsNoSuchFile(read(path, 0).status()); };
  if (other_folders.empty() || is_there(folder / name)) return folder / name;
  for (const std::string& other : other_folders) {
    if (is_there(folder / other / name)) return folder / other / name;
  }
  return BadInput("{} is neither beside this file nor in any of its `folders`", Quote(name));
}

TomlNode* Section::Find(std::string_view key) const {
  table_->asked.emplace(key);
  const auto found = table_->places.find(key);
  return found == table_->places.end() ? nullptr : &table_->children[found->second];
}

std::vector<std::string> Section::Keys() const {
  std::vector<std::string> keys;
  keys.reserve(table_->children.size());
  for (const TomlNode& child : table_->children) {
    keys.push_back(child.key);
    table_->asked.insert(child.key);
  }
  return keys;
}

void Section::Require(std::initializer_list<std::string_view> keys) const {
  for (const std::string_view key : keys) {
    if (!Has(key)) Fail(key, "is missing");
  }
}

bool Section::IsTable(std::string_view key) const {
  const TomlNode* node = Find(key);
  return node != nullptr && node->shape == TomlNode::Shape::kTable;
}

std::optional<Section> Section::Table(std::string_view key) const {
  if (IsTable(key)) return Section(*document_, *Find(key), Join(path_, key));
  if (Has(key)) Fail(key, "must be a table");
  return std::nullopt;
}

std::vector<Section> Section::NamedTables(std::string_view key) const {
  std::vector<Section> tables;
  if (const std::optional<Section> parent = Table(key)) {
    for (const std::string& child : parent->Keys()) {
      if (std::optional<Section> table = parent->Table(child)) tables.push_back(*std::move(table));
    }
  }
  return tables;
}

std::vector<Section> Section::ListedTables(std::string_view key) const {
  std::vector<Section> tables;
  TomlNode* list = Find(key);
  if (list == nullptr) return tables;
  const auto is_table = [](const TomlNode& node) { return node.shape == TomlNode::Shape::kTable; };
  if (list->shape != TomlNode::Shape::kArray || !std::ranges::all_of(list->children, is_table)) {
    Fail(key, "must be a list of tables");
    return tables;
  }
  for (TomlNode& child : list->children) tables.emplace_back(*document_, child, Join(path_, key));
  return tables;
}

void Section::Fail(std::string_view key, std::string_view cause) const {
  Check(key, BadInput("{}", cause));
}

bool Section::Check(std::string_view key, const absl::Status& status) const {
  document_->settings_sound = document_->settings_sound && status.ok();
  return CheckFile(key, status);
}

bool Section::CheckFile(std::string_view key, const absl::Status& status) const {
  if (status.ok()) return true;
  const TomlNode* node = key.empty() ? nullptr : Find(key);
  const size_t line = node != nullptr ? node->line : table_->line;
  document_->faults.Add(
      At(fmt::format("{}, line {}: {}", document_->label, line, Join(path_, key)), status));
  return false;
}

}  // namespace plimsoll
