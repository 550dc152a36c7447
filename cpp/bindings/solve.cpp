#include "hammingball/solve.hpp"

#include <map>

#include "classes.hpp"

namespace hammingball::bindings {
namespace {

using namespace py::literals;

const std::map<std::string, Algorithm>& algorithms() {
  static const std::map<std::string, Algorithm> names{{"auto", Algorithm::kAuto},
                                                      {"multistart", Algorithm::kMultistart},
                                                      {"sweep", Algorithm::kSweep},
                                                      {"exact", Algorithm::kExact},
                                                      {"exact if cheap", Algorithm::kExactIfCheap}};
  return names;
}

std::string name_of(Algorithm algorithm) {
  const auto is_it = [&](const auto& entry) { return entry.second == algorithm; };
  return std::find_if(algorithms().begin(), algorithms().end(), is_it)->first;
}

const char* name_of(StopReason reason) {
  constexpr std::array kNames{"time_limit", "max_moves", "interrupted", "complete"};
  return kNames.at(static_cast<size_t>(reason));
}

/// Lets Python handle signals and see the progress. An exception stops the search and is kept, so
/// that the front is not lost with it.
class PythonMonitor {
 public:
  explicit PythonMonitor(py::object callback) : callback_(std::move(callback)) {}

  bool operator()(const Progress& progress) {
    const py::gil_scoped_acquire acquire;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (callback_.is_none() || stopping_ || progress.seconds < next_call_) return !stopping_;
      next_call_ = progress.seconds + 0.2;
      stopping_ = py::bool_(
          callback_(progress.seconds, progress.moves, progress.points, progress.hypervolume));
    } catch (const py::error_already_set& error) {
      if (exception_.is_none()) exception_ = error.value();
      stopping_ = true;
    }
    return !stopping_;
  }

  const py::object& exception() const { return exception_; }

 private:
  py::object callback_;
  py::object exception_ = py::none();
  double next_call_ = 0.05;
  bool stopping_ = false;
};

/// Python has checked the settings.
SolveOptions options_from(const py::dict& settings) {
  SolveOptions options;
  options.algorithm = algorithms().at(settings["algorithm"].cast<std::string>());
  options.limits = {settings["time_limit"].cast<std::optional<double>>(),
                    settings["max_moves"].cast<std::optional<std::uint64_t>>()};
  options.radius = settings["radius"].cast<std::optional<size_t>>();
  if (!settings["pivot"].is_none()) {
    options.pivot = pivot_from(settings["pivot"].cast<std::string>());
  }
  options.seed = settings["seed"].cast<std::uint64_t>();
  options.threads = settings["threads"].cast<size_t>();
  options.max_points = settings["max_points"].cast<std::optional<size_t>>();
  return options;
}

py::dict run_solver(const PyLandscape& landscape, const py::dict& settings, PyArchive* initial,
                    const py::object& callback, const std::set<std::string>& disabled_steps) {
  const Landscape& core = *landscape.core;
  SolveOptions options = options_from(settings);
  options.disabled_steps = disabled_steps;
  if (initial != nullptr) {
    const auto claim = initial->claim();
    options.initial = initial->read();
  }
  PythonMonitor monitor(callback);
  Outcome outcome = [&] {
    const py::gil_scoped_release release;
    return solve(landscape.core, std::move(options), std::ref(monitor));
  }();

  py::list history;
  for (const Progress& entry : outcome.history) {
    history.append(py::make_tuple(entry.seconds, entry.moves, entry.points, entry.hypervolume));
  }
  auto front = std::make_unique<PyArchive>(core.terms().maximise, std::move(outcome.front),
                                           core.num_variables());
  return py::dict("front"_a = std::move(front), "algorithm"_a = name_of(outcome.algorithm),
                  "stop_reason"_a = name_of(outcome.stop_reason), "exact"_a = outcome.exact,
                  "thinned"_a = outcome.thinned, "gap"_a = outcome.gap,
                  "least_violation"_a = outcome.least_violation, "radius"_a = outcome.radius,
                  "moves"_a = outcome.moves, "seconds"_a = outcome.seconds,
                  "setup_seconds"_a = outcome.setup_seconds, "history"_a = history,
                  "exception"_a = monitor.exception());
}

std::optional<double> bound_hypervolume(const PyLandscape& landscape, std::vector<double> reference,
                                        double seconds, size_t threads) {
  for (size_t i = 0; i < reference.size(); ++i) reference[i] *= landscape.core->sign(i);
  const py::gil_scoped_release release;
  return prove_hypervolume_bound(*landscape.core, reference, seconds, threads, [](const Progress&) {
    const py::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    return true;
  });
}

}  // namespace

void bind_solve(py::module_& module) {
  module.def("solve", &run_solver);
  module.def("check_settings", [](const PyLandscape& landscape, const py::dict& settings) {
    check_options(*landscape.core, options_from(settings));
  });
  module.def("hypervolume_bound", &bound_hypervolume);
}

}  // namespace hammingball::bindings
