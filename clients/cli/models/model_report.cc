#include "plimsoll/clients/cli/models/model_report.h"

#include <fmt/format.h>

#include "plimsoll/clients/report/quoting.h"

namespace plimsoll {
namespace {

// Calls visit(key, number or list) for each key of `parameters` that the model has.
template <typename Visit>
void ForEachParameter(const VolatilityModel& model, const Visit& visit) {
  if (model.mean != 0) visit("mean", model.mean);
  if (!model.ar.empty()) visit("ar", model.ar);
  if (!model.ma.empty()) visit("ma", model.ma);
  if (model.variance == VarianceModel::kEwma) return;
  visit("omega", model.omega);
  visit("alpha", model.alpha);
  if (model.variance == VarianceModel::kGjr) visit("alpha_down", model.alpha_down);
  visit("beta", model.beta);
  if (model.variance == VarianceModel::kEgarch) {
    visit("theta", model.theta);
    visit("gamma", model.gamma);
  }
}

std::string TomlValue(double value) { return fmt::format("{}", value); }
std::string TomlValue(const std::vector<double>& values) {
  return fmt::format("[{}]", fmt::join(values, ", "));
}

}  // namespace

void WriteModel(const VolatilityModel& model, const std::string& fallback, JsonWriter& json) {
  json.Field("model", NameOf(model.variance));
  json.Field("arma", std::vector{model.ar.size(), model.ma.size()});
  json.Field("order", std::vector{model.alpha.size(), model.beta.size()});
  json.Object("parameters", [&] {
    ForEachParameter(model, [&](const char* key, const auto& value) { json.Field(key, value); });
    if (model.variance == VarianceModel::kEwma) json.Field("lambda", model.beta.front());
    if (model.shape != 0) json.Field("shape", model.shape);
  });
  json.Field("fallback", fallback.empty() ? std::nullopt : std::optional(fallback));
}

std::string ModelToml(const std::string& factor, const VolatilityModel& model,
                      const std::string& fallback) {
  std::string toml = fmt::format("[fhs.factor.{}]\n", TomlText(factor));
  if (!fallback.empty()) toml += fmt::format("# The fit fell back to ewma: {}\n", Escape(fallback));
  toml += fmt::format("model = \"{}\"\narma = [{}, {}]\nconstant = {}\n", NameOf(model.variance),
                      model.ar.size(), model.ma.size(), model.mean != 0);
  toml += model.variance == VarianceModel::kEwma
              ? fmt::format("lambda = {}\n", model.beta.front())
              : fmt::format("order = [{}, {}]\n", model.alpha.size(), model.beta.size());
  ForEachParameter(model, [&](const char* key, const auto& value) {
    toml += fmt::format("parameters.{} = {}\n", key, TomlValue(value));
  });
  return toml;
}

}  // namespace plimsoll
