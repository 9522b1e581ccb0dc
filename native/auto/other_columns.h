#pragma once
// The other columns, as a few inputs: their principal components, and the views of them that best explain the base's
// errors. lib/models/auto/state.ts explains the fields.
#include <cstddef>
#include <optional>
#include <vector>

#include "auto/base.h"

namespace krillcast::automatic {

struct OtherColumn {
  Column values;
  bool is_as_stated{};  // Its transform was given, so it is taken as it comes.
};

// How a column is read: a price by its returns, a yield by its changes, a spread as it stands.
struct ColumnForm {
  std::size_t column{};
  std::optional<double> log_from;
  bool wanders{};
  Scale level;
  Scale change;
};

struct ScreenedView {
  std::size_t form{};
  std::size_t view{};
  Column coefficients;
};

struct Summary {
  std::vector<ColumnForm> forms;
  Columns loadings;
  std::vector<ScreenedView> screened;
};

struct SummarySize {
  std::size_t components{};
  std::size_t screened{};
};

Summary FitSummary(const Target& target, const std::vector<OtherColumn>& columns, const BaseRun& run,
                   const FittingRows& sample, const SummarySize& size, const StopFlag& stop);

// Each component's last value, then each one's value before that, and then the screened views.
Columns SummaryInputs(const Target& target, const std::vector<OtherColumn>& columns, const BaseRun& run,
                      const Summary& summary);

}  // namespace krillcast::automatic
