#include "plimsoll/clients/cli/models/fit_report.h"

#include "plimsoll/clients/cli/models/model_report.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/engine/model/diagnostics.h"
#include "plimsoll/engine/model/volatility_filter.h"

namespace plimsoll {
namespace {

constexpr size_t kCandidatesShown = 10;

struct Diagnosis {
  Diagnosis(const Fit& fit, std::span<const double> changes) : estimates(Estimates(fit, changes)) {
    const VolatilityModel& model = fit.model;
    const Filtered filtered = Filter(model, changes);
    volatility = Forecast(model, filtered, 1).front();
    std::vector<double> values = Residuals(filtered);
    tests[0].second = TestLjungBox(values, model.ar.size() + model.ma.size());
    for (double& value : values) value *= value;
    tests[1].second = TestLjungBox(values, model.alpha.size() + model.beta.size());
  }

  std::vector<Estimate> estimates;
  double volatility = 0;
  std::array<std::pair<const char*, LjungBox>, 2> tests = {{{"residuals", {}}, {"squares", {}}}};
};

void WriteErrors(const std::vector<Estimate>& estimates, JsonWriter& json) {
  std::vector<std::optional<double>> lags;
  for (size_t i = 0; i < estimates.size(); ++i) {
    const Estimate& estimate = estimates[i];
    if (estimate.lag == 0) {
      json.Field(estimate.name, estimate.standard_error);
      continue;
    }
    lags.push_back(estimate.standard_error);
    if (i + 1 == estimates.size() || estimates[i + 1].name != estimate.name) {
      json.Field(estimate.name, lags);
      lags.clear();
    }
  }
}

std::string Short(double value) { return fmt::format("{:.6g}", value); }

}  // namespace

std::string FitJson(const Fit& fit, std::span<const double> changes, std::span<const Fit> ranking) {
  const Diagnosis diagnosis(fit, changes);
  JsonWriter json;
  WriteModel(fit.model, fit.fallback, json);
  json.Field("distribution", NameOf(fit.form.distribution));
  json.Field("converged", fit.fallback.empty());
  json.Field("observations", fit.observations);
  json.Field("log_likelihood", fit.log_likelihood);
  json.Field("aic", fit.Aic());
  json.Field("bic", fit.Bic());
  json.Field("volatility", diagnosis.volatility);
  json.Object("standard_errors", [&] { WriteErrors(diagnosis.estimates, json); });
  json.Object("ljung_box", [&] {
    for (const auto& named : diagnosis.tests) {
      json.Object(named.first, [&] {
        json.Field("lags", named.second.lags);
        json.Field("statistic", named.second.statistic);
        json.Field("p_value", named.second.p_value);
      });
    }
  });
  json.Objects("candidates", ranking, [&](const Fit& candidate) {
    json.Field("model", Describe(candidate.model));
    json.Field("distribution", NameOf(candidate.form.distribution));
    json.Field("bic", candidate.Bic());
  });
  return json.Finish();
}

std::string FitText(const Fit& fit, std::span<const double> changes, std::span<const Fit> ranking) {
  const Diagnosis diagnosis(fit, changes);
  std::string text =
      fmt::format("{} with {} errors, on {} changes: {}\n\n", Describe(fit.model),
                  NameOf(fit.form.distribution), fit.observations,
                  fit.fallback.empty() ? "converged" : "a FALLBACK, as " + fit.fallback);
  TextTable parameters({"parameter", "estimate", "standard error"}, 1);
  for (const Estimate& one : diagnosis.estimates) {
    parameters.AddRow(
        {one.lag == 0 ? std::string(one.name) : fmt::format("{}({})", one.name, one.lag),
         Short(one.value), one.standard_error ? Short(*one.standard_error) : "-"});
  }
  text += parameters.ToString();
  text +=
      fmt::format("\nlog likelihood {:.4f}, AIC {:.2f}, BIC {:.2f}\nnext day's volatility {}\n\n",
                  fit.log_likelihood, fit.Aic(), fit.Bic(), Short(diagnosis.volatility));
  TextTable tests({"Ljung-Box", "lags", "statistic", "p-value"}, 1);
  for (const auto& [name, test] : diagnosis.tests) {
    tests.AddRow({name, std::to_string(test.lags), fmt::format("{:.2f}", test.statistic),
                  fmt::format("{:.4f}", test.p_value)});
  }
  text += tests.ToString();
  if (ranking.empty()) return text;
  TextTable candidates({fmt::format("best of {}", ranking.size()), "errors", "BIC"}, 2);
  for (const Fit& one : ranking.first(std::min(ranking.size(), kCandidatesShown))) {
    candidates.AddRow({Describe(one.model), std::string(NameOf(one.form.distribution)),
                       fmt::format("{:.2f}", one.Bic())});
  }
  return text + "\n" + candidates.ToString();
}

}  // namespace plimsoll
