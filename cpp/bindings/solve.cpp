#include "hammingball/solve.hpp"

#include <map>

#include "classes.hpp"
#include "hammingball/prove_gap.hpp"
#include "hammingball/search/strategy.hpp"

namespace hammingball::bindings {
namespace {

using namespace py::literals;

const std::map<std::string, Algorithm>& algorithms() {
  static const std::map<std::string, Algorithm> names{{"auto", Algorithm::kAuto},
                                                      {"multistart", Algorithm::kMultistart},
                                                      {"sweep", Algorithm::kSweep},
                                                      {"exact", Algorithm::kExact}};
  return names;
}

std::string name_of(Algorithm algorithm) {
  const auto is_it = [&](const auto& entry) { return entry.second == algorithm; };
  return std::find_if(algorithms().begin(), algorithms().end(), is_it)->first;
}

const char* name_of(StopReason reason) {
  constexpr std::array kNames{"time_limit", "max_moves", "interrupted", "complete", "stalled"};
  return kNames.at(static_cast<size_t>(reason));
}

py::object name_of(std::optional<Proof> proof) {
  constexpr std::array kNames{"presolve", "enumeration", "elimination", "duals",
                              "mip",      "sat",         "bound"};
  return proof ? py::object(py::str(kNames.at(static_cast<size_t>(*proof)))) : py::none();
}

/// Lets Python handle signals and see the progress. An exception stops the search and is kept, so
/// that the front is not lost with it.
class PythonMonitor {
 public:
  explicit PythonMonitor(py::object callback) : callback_(std::move(callback)) {}

  bool operator()(const Progress& progress) {
    const WithGil held;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (callback_.is_none() || stopping_ || progress.seconds < next_call_) return !stopping_;
      next_call_ = progress.seconds + 0.2;
      stopping_ = py::bool_(call_python(callback_, progress.seconds, progress.moves,
                                        progress.points, progress.hypervolume));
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

/// Solutions packed by numpy.packbits, a row each, lowest bit first. `rows` must outlive them.
InitialSolutions solutions_in(const NumpyArray<std::uint8_t>& rows, size_t n) {
  const size_t width = (n + 7) / 8;
  const auto read = [data = rows.data(), width, bits = Bits(n)](size_t i) mutable -> const Bits& {
    std::memcpy(bits.words().data(), data + i * width, width);
    return bits;
  };
  return {static_cast<size_t>(rows.size()) / width, read, {}};
}

InitialSolutions solutions_in(const Archive& archive, size_t n) {
  const auto journal = std::make_shared<const Journal>(archive.journal());
  std::vector<Slot> slots;
  for (Slot slot = 0; slot < archive.front().num_slots(); ++slot) {
    if (!archive.front().alive(slot)) continue;
    if (!journal->has_solution(slot) || journal->num_variables() != n) {
      throw py::value_error("initial must hold a solution of " + std::to_string(n) +
                            " variables for each point");
    }
    slots.push_back(slot);
  }
  const auto read = [journal, slots,
                     reader = Journal::Reader(*journal)](size_t i) mutable -> const Bits& {
    return reader.seek(slots[i]).solution();
  };
  return {slots.size(), read, {}};
}

/// `start` is a _solving.initial.Start.
void set_start(const py::object& start, size_t n, SolveOptions& options) {
  options.initial_moves = start.attr("moves").cast<double>();
  if (const py::object evaluated = start.attr("evaluated"); !evaluated.is_none()) {
    auto& archive = evaluated.cast<PyArchive&>();
    const auto claim = archive.claim();
    options.initial = archive.read();
  }
  const py::object solutions = start.attr("solutions");
  if (solutions.is_none()) return;
  if (py::isinstance<py::array>(solutions)) {
    options.initial_solutions = solutions_in(solutions.cast<NumpyArray<std::uint8_t>>(), n);
    return;
  }
  auto& archive = solutions.cast<PyArchive&>();
  const auto claim = archive.claim();
  options.initial_solutions = solutions_in(archive.read(), n);
  if (const py::object places = start.attr("places"); !places.is_none()) {
    const NumpyArray<Variable> array(places);
    options.initial_solutions.places.assign(array.data(), array.data() + array.size());
  }
}

double seconds_since(double started) {
  return py::module_::import("time").attr("perf_counter")().cast<double>() - started;
}

/// `controls` is a _solving.task.Controls.
void set_controls(const py::object& controls, const Landscape& landscape, SolveOptions& options) {
  options.region = region_from(controls.attr("region"), landscape.terms().maximise);
  std::tie(options.sector, options.num_sectors) =
      controls.attr("sector").cast<std::pair<size_t, size_t>>();
  options.ends_at_stall = controls.attr("ends_at_stall").cast<bool>();
  options.searches = controls.attr("searches").cast<bool>();
  options.random_ties = controls.attr("random_ties").cast<bool>();
  options.explains_infeasibility = controls.attr("explains_infeasibility").cast<bool>();
  options.integers = controls.attr("integers").cast<std::shared_ptr<IntegerModel>>();
  options.subsolvers_alone = controls.attr("subsolvers_alone").cast<bool>();
  for (const py::handle name : controls.attr("disabled_steps"))
    options.disabled_steps.insert(name.cast<std::string>());
  for (const auto& [name, value] :
       py::dict(controls.attr("parameters")).cast<std::map<std::string, double>>())
    options.parameters.set(name, value);
}

py::dict run_solver(const PyLandscape& landscape, const py::dict& settings, double started,
                    const py::object& start, const py::object& callback, const py::object& controls,
                    const py::list& subsolvers, const PyMailbox* mailbox) {
  const Landscape& core = *landscape.core;
  SolveOptions options = options_from(settings);
  set_controls(controls, core, options);
  if (mailbox != nullptr) options.mailbox = mailbox->core;
  options.subsolvers = subsolvers_from(subsolvers);
  if (!start.is_none()) set_start(start, core.num_variables(), options);
  options.seconds_spent = seconds_since(started);
  PythonMonitor monitor(callback);
  Outcome outcome = [&] {
    const WithoutGil released;
    Outcome found = solve(landscape.core, std::move(options), std::ref(monitor));
    if (const auto clearing = clearing_of_unused(landscape.kinds))
      found.front.substitute(*clearing);
    return found;
  }();

  py::list history;
  for (const Progress& entry : outcome.history) {
    history.append(py::make_tuple(entry.seconds, entry.moves, entry.points, entry.hypervolume));
  }
  py::list steps;
  for (const StepReport& step : outcome.steps) {
    steps.append(py::make_tuple(step.name, step.seconds, step.moves, step.points));
  }
  py::list trace;
  for (const Decision& decision : outcome.trace) {
    trace.append(py::make_tuple(decision.start, decision.arm, decision.share, decision.yield.cost,
                                decision.yield.gain));
  }
  auto front = std::make_unique<PyArchive>(core.terms().maximise, std::move(outcome.front),
                                           core.num_variables());
  return py::dict(
      "front"_a = std::move(front), "algorithm"_a = name_of(outcome.algorithm),
      "stop_reason"_a = name_of(outcome.stop_reason), "exact"_a = outcome.exact,
      "proof"_a = name_of(outcome.proof), "thinned"_a = outcome.thinned, "gap"_a = outcome.gap,
      "closest_miss"_a =
          outcome.closest_miss ? py::object(solution_to(*outcome.closest_miss)) : py::none(),
      "nearest"_a = outcome.nearest
                        ? py::object(users_point(*outcome.nearest, core.terms().maximise))
                        : py::none(),
      "radius"_a = outcome.radius,
      "reference"_a = users_point(outcome.reference, core.terms().maximise),
      "initial_taken"_a = outcome.initial.taken,
      "initial_infeasible"_a = outcome.initial.infeasible, "moves"_a = outcome.moves,
      "setup_seconds"_a = outcome.setup_seconds, "history"_a = history, "steps"_a = steps,
      "trace"_a = trace, "refusal"_a = outcome.refusal,
      "proof_out_of_reach"_a = outcome.proof_out_of_reach,
      "failing_constraint"_a = outcome.failing_constraint, "exception"_a = monitor.exception());
}

std::optional<double> find_gap(const PyLandscape& landscape, const NumpyArray<double>& front,
                               const std::optional<NumpyArray<double>>& reference,
                               const py::dict& settings, double started, const py::object& controls,
                               const py::list& subsolvers) {
  const std::vector<bool>& maximise = landscape.core->terms().maximise;
  const Points points = points_from(front, maximise);
  std::optional<std::vector<double>> origin;
  if (reference) origin = points_from(*reference, maximise).coordinates;
  SolveOptions options = options_from(settings);
  set_controls(controls, *landscape.core, options);
  options.subsolvers = subsolvers_from(subsolvers);
  options.seconds_spent = seconds_since(started);
  const WithoutGil released;
  return prove_gap(landscape.core, points, origin, std::move(options), [](const Progress&) {
    const WithGil held;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    return true;
  });
}

/// What the sweep would make of the landscape: its traits, and the steps with their phases. None
/// if presolve shows it to be infeasible.
py::object describe_strategy(const PyLandscape& landscape, bool has_integers) {
  std::optional<Strategy> strategy;
  interruptibly(
      [&](const StopFlag& stop) { strategy = strategy_for(landscape.core, has_integers, stop); });
  if (!strategy) return py::none();
  const Traits& has = strategy->traits;
  const py::dict traits("many variables"_a = has.many_variables, "integers"_a = has.integers,
                        "priced rows"_a = has.priced_rows, "repaired rows"_a = has.repaired_rows,
                        "budgets or cardinalities"_a = has.limits, "assignment"_a = has.assignment,
                        "linear"_a = has.linear, "dense"_a = has.dense, "flat"_a = has.flat,
                        "local"_a = has.local, "wide tables"_a = has.wide, "folds"_a = has.folds);
  py::list steps;
  for (const StepKind& kind : strategy->steps)
    steps.append(py::make_tuple(hammingball::name_of(kind.phase), kind.name));
  return py::make_tuple(has.expansion, traits, steps);
}

}  // namespace

void bind_solve(py::module_& module) {
  module.def("solve", &run_solver, "landscape"_a, "settings"_a, "started"_a, "start"_a,
             "callback"_a, "controls"_a, "subsolvers"_a, "mailbox"_a = nullptr);
  module.def("check_settings", [](const PyLandscape& landscape, const py::dict& settings) {
    check_options(*landscape.core, options_from(settings));
  });
  module.def("parameters", [] {
    const Parameters defaults;
    py::list table;
    for (const ParameterEntry& entry : parameter_table())
      table.append(
          py::make_tuple(entry.name, defaults.*entry.field, entry.least, entry.most, entry.reason));
    return table;
  });
  module.def("step_names", &step_names);
  module.def("strategy", &describe_strategy, "landscape"_a, "has_integers"_a = false);
  module.def("prove_gap", &find_gap);
  module.def("beyond_worst", [](const NumpyArray<double>& rows, const std::vector<bool>& maximise) {
    return users_point(beyond_worst(points_from(rows, maximise)), maximise);
  });
}

}  // namespace hammingball::bindings
