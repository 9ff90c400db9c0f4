#include "plimsoll/engine/model/search_space.h"

#include "plimsoll/engine/core/portable_math.h"

namespace plimsoll {
namespace {

constexpr double kNearlyOne = 1 - 1e-6;
constexpr std::array kPersistence = {0.95, 0.995, 0.6};
constexpr std::array kNewsShare = {0.1, 0.03, 0.4};

// Hands out a point's coordinates in the order in which they were added.
class Coordinates {
 public:
  explicit Coordinates(std::span<const double> point) : rest_(point) {}

  double Next() {
    const double value = rest_.front();
    rest_ = rest_.subspan(1);
    return value;
  }

  // Turns the next `order` coordinates, as partial autocorrelations, into the coefficients of a
  // stationary recursion, by Levinson's method.
  std::vector<double> StationaryLags(size_t order) {
    std::vector<double> lags;
    while (lags.size() < order) {
      const double partial = Next();
      const std::vector<double> reversed(lags.rbegin(), lags.rend());
      for (size_t i = 0; i < lags.size(); ++i) lags[i] -= partial * reversed[i];
      lags.push_back(partial);
    }
    return lags;
  }

  // Splits `whole` into parts. Each coordinate is the share of what is left that the next part
  // takes, and the last part takes the rest.
  std::vector<double> Split(double whole, size_t parts) {
    std::vector<double> split;
    while (split.size() < parts) {
      split.push_back(split.size() + 1 == parts ? whole : whole * Next());
      whole -= split.back();
    }
    return split;
  }

 private:
  std::span<const double> rest_;
};

void ReadGarch(const ModelForm& form, Coordinates& point, VolatilityModel& model) {
  model.omega = portable::Exp(point.Next());
  const double persistence = point.Next();
  const double news = form.order.second == 0 ? persistence : persistence * point.Next();
  model.alpha = point.Split(news, form.order.first);
  model.beta = point.Split(persistence - news, form.order.second);
  if (form.variance != VarianceModel::kGjr) return;
  for (double& alpha : model.alpha) {
    model.alpha_down.push_back(2 * alpha * point.Next());
    alpha = (2 * alpha) - model.alpha_down.back();
  }
}

void ReadEgarch(const ModelForm& form, Coordinates& point, VolatilityModel& model) {
  model.omega = point.Next();
  model.theta = point.Next();
  model.gamma = point.Next();
  model.alpha = {1};
  while (model.alpha.size() < form.order.first) model.alpha.push_back(point.Next());
  model.beta = point.StationaryLags(form.order.second);
}

}  // namespace

SearchSpace::SearchSpace(const ModelForm& form) : form_(form) {
  if (form.constant) Add(-10, 10, {0, 0, 0});
  // An `ar` term and an opposite `ma` term cancel, so the likelihood has a ridge along such pairs.
  // The starting points are spread along it.
  const double ridge = form.arma.first > 0 && form.arma.second > 0 ? 0.5 : 0;
  for (const size_t order : {form.arma.first, form.arma.second}) {
    for (size_t i = 0; i < order; ++i)
      Add(-0.999, 0.999, {0, i == 0 ? ridge : 0, i == 0 ? -ridge : 0});
  }
  if (form.variance == VarianceModel::kEgarch) {
    AddEgarch();
  } else if (form.variance != VarianceModel::kEwma) {
    AddGarch();
  } else if (!form.lambda) {
    Add(0.01, kNearlyOne, kPersistence);
  }
  // The likelihood is far closer to quadratic in the inverse of Student's degrees of freedom.
  if (form.distribution == Distribution::kStudent) Add(1 / 500.0, 1 / 2.05, {0.15, 0.1, 0.25});
  if (form.distribution == Distribution::kGed) Add(0.3, 10, {1.4, 1.8, 1.1});
}

void SearchSpace::Add(double lower, double upper, const std::array<double, kStarts>& starts) {
  lower_.push_back(lower);
  upper_.push_back(upper);
  for (size_t s = 0; s < kStarts; ++s) starts_[s].push_back(starts.at(s));
}

void SearchSpace::AddGarch() {
  const auto log_omega = [](size_t start) { return portable::Log(1 - kPersistence.at(start)); };
  Add(portable::Log(1e-9), portable::Log(100.0), {log_omega(0), log_omega(1), log_omega(2)});
  Add(0, kNearlyOne, kPersistence);
  if (form_.order.second > 0) Add(0, 1, kNewsShare);
  for (const size_t order : {form_.order.first, form_.order.second}) {
    for (size_t i = 1; i < order; ++i) Add(0, 1, {0.6, 0.9, 0.3});
  }
  if (form_.variance != VarianceModel::kGjr) return;
  for (size_t i = 0; i < form_.order.first; ++i) Add(0, 1, {0.5, 0.7, 0.3});
}

void SearchSpace::AddEgarch() {
  Add(-10, 10, {0, 0, 0});
  Add(-3, 3, {0, 0, 0});
  Add(-3, 3, {0.15, 0.05, 0.3});
  for (size_t i = 1; i < form_.order.first; ++i) Add(-5, 5, {0, 0, 0});
  for (size_t i = 0; i < form_.order.second; ++i) {
    Add(-kNearlyOne, kNearlyOne, i == 0 ? kPersistence : std::array{0.0, 0.0, 0.0});
  }
}

VolatilityModel SearchSpace::ModelAt(std::span<const double> point) const {
  Coordinates coordinates(point);
  VolatilityModel model{.variance = form_.variance};
  if (form_.constant) model.mean = coordinates.Next();
  model.ar = coordinates.StationaryLags(form_.arma.first);
  model.ma = coordinates.StationaryLags(form_.arma.second);
  for (double& lag : model.ma) lag = -lag;
  if (form_.variance == VarianceModel::kEgarch) {
    ReadEgarch(form_, coordinates, model);
  } else if (form_.variance != VarianceModel::kEwma) {
    ReadGarch(form_, coordinates, model);
  } else {
    model.beta = {form_.lambda ? *form_.lambda : coordinates.Next()};
    model.alpha = {1 - model.beta.front()};
  }
  if (form_.distribution == Distribution::kStudent) model.shape = 1 / coordinates.Next();
  if (form_.distribution == Distribution::kGed) model.shape = coordinates.Next();
  return model;
}

}  // namespace plimsoll
