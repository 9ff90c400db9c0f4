#include "plimsoll/clients/cli/clearing/value_settings.h"

#include "plimsoll/engine/core/text.h"

namespace plimsoll {

absl::Status AddSetting(std::string_view setting, NamedValues& values) {
  const size_t equals = setting.rfind('=');
  std::string_view number = setting.substr(equals + 1);
  const bool in_percent =
      setting.starts_with("curve.") || setting.starts_with("vol.") || setting.starts_with("index.");
  if (in_percent && number.ends_with('%')) number.remove_suffix(1);
  const std::optional<Decimal> value = Decimal::Parse(number);
  if (equals == std::string_view::npos || !value)
    return BadInput("{} is not FACTOR=VALUE, as in fx.USD=74.5", Quote(setting));
  const std::string_view name = setting.substr(0, equals);
  if (!values.emplace(name, *value).second) return BadInput("{} is set twice", Quote(name));
  return absl::OkStatus();
}

}  // namespace plimsoll
