#include "hammingball/climber/climber.hpp"

#include <chrono>

#include "classes.hpp"
#include "hammingball/support/instruction_set.hpp"

namespace hammingball::bindings {
namespace {

using namespace py::literals;

/// Watches a climb that runs without the GIL.
class ClimbObserver {
 public:
  ClimbObserver(Climber& climber, Archive* archive)
      : climber_(climber), archive_(archive), point_(climber.objectives().size()) {}

  void report() {
    if (archive_ == nullptr) return;
    climber_.neighbourhood().landscape().to_point(climber_.objectives().data(), point_.data());
    archive_->add(point_.data(), &climber_.trail());
  }

  void moved() {
    if (++moves_ % 64 != 0 || Clock::now() < last_check_ + std::chrono::milliseconds(50)) return;
    const WithGil held;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    last_check_ = Clock::now();
  }

  size_t moves() const { return moves_; }

 private:
  using Clock = std::chrono::steady_clock;

  Climber& climber_;
  Archive* archive_;
  std::vector<double> point_;
  size_t moves_ = 0;
  Clock::time_point last_check_ = Clock::now();
};

class PyClimber {
 public:
  PyClimber(const PyLandscape& landscape, const py::object& radius, const std::string& pivot,
            const py::object& seed)
      : labelled_(landscape),
        landscape_(*landscape.core),
        radius_(integer_from(radius, "radius", 1)),
        pivot_(pivot) {
    if (landscape.is_mixed) {
      throw py::value_error(
          "HammingBallClimber flips bits, so it cannot take a MixedLandscape; use solve() instead");
    }
    if (landscape_.constrained()) {
      throw py::value_error(
          "the climber cannot honour the landscape's constraints; use solve() instead");
    }
    const Pivot rule = pivot_from(pivot);
    const Random random(integer_from(seed, "seed", 0));
    auto& shared = landscape.neighbourhoods[{radius_, use_vectors()}];
    std::shared_ptr<const Neighbourhood> moves = shared.lock();
    interruptibly([&](const StopFlag& stop) {
      const NeighbourhoodOptions options{radius_, std::nullopt, 1};
      if (!moves) moves = std::make_shared<const Neighbourhood>(landscape.core, options, stop);
      climber_.emplace(moves, rule, random);
    });
    shared = moves;
    reset(py::none(), py::none());
  }

  void reset(const py::object& solution, const py::object& weights) {
    // Both are checked before either takes effect.
    const auto bits =
        solution.is_none()
            ? std::nullopt
            : std::optional(solution_from(labelled_.by_variable(solution, "solution"),
                                          landscape_.num_variables(), labelled_.zeros()));
    auto chosen = weights.is_none() ? std::vector<double>() : weights_from(weights);
    const auto claim = this->claim();
    if (chosen.empty()) chosen = draw_weights();
    apply_weights(std::move(chosen));
    bits ? climber_->reset(*bits) : climber_->reset_at_random();
  }

  void set_weights(const py::object& weights) {
    auto chosen = weights_from(weights);
    const auto claim = this->claim();
    apply_weights(std::move(chosen));
  }

  py::object step() {
    const auto claim = this->claim();
    const auto choice = climber_->choose();
    if (!choice) return py::none();
    climber_->take(*choice);
    const auto variables = climber_->variables(*choice);
    std::vector<Variable> flipped(variables.begin(), variables.end());
    std::sort(flipped.begin(), flipped.end());
    return py::cast(flipped);
  }

  size_t climb(PyArchive* archive) {
    const auto claim = this->claim();
    if (archive == nullptr) return climb_into(nullptr);
    const auto archive_claim = archive->claim();
    const size_t n = archive->read().journal().num_variables();
    if (archive->maximise != landscape_.terms().maximise ||
        (n != 0 && n != landscape_.num_variables())) {
      throw py::value_error(
          "archive must match the landscape in its objectives, their directions and its variables");
    }
    return climb_into(&archive->write());
  }

  void flip(const py::object& variables) {
    const auto chosen = variables_from(variables);
    const auto claim = this->claim();
    for (const Variable variable : chosen) climber_->flip(variable);
  }

  py::array score(const py::object& variables) {
    const auto chosen = variables_from(variables);
    const auto claim = this->claim();
    const std::vector<Value> values = climber_->score(chosen);
    std::vector<double> result(d());
    for (size_t i = 0; i < d(); ++i) {
      result[i] = landscape_.to_change(i, static_cast<double>(values[i]));
    }
    return users_point(std::move(result), landscape_.terms().maximise);
  }

  py::array solution() {
    const auto claim = this->claim();
    return solution_to(climber_->solution());
  }

  py::array objectives() {
    const auto claim = this->claim();
    return users_point(landscape_.to_point(climber_->objectives()), landscape_.terms().maximise);
  }

  py::array weights() {
    const auto claim = this->claim();
    return array_to(weights_);
  }

  size_t radius() const { return radius_; }
  size_t num_scores() const { return climber_->neighbourhood().moves().num_moves(); }
  std::string describe() const {
    return "HammingBallClimber(num_variables=" + std::to_string(landscape_.num_variables()) +
           ", radius=" + std::to_string(radius_) + ", pivot='" + pivot_ +
           "', num_scores=" + std::to_string(num_scores()) + ")";
  }

 private:
  size_t d() const { return landscape_.num_objectives(); }
  Exclusive claim() { return {busy_, "the climber"}; }

  std::vector<double> weights_from(const py::object& weights) const {
    return vector_from(labelled_.by_objective(weights, "weights"), "weights", d());
  }

  std::vector<double> draw_weights() {
    std::vector<double> weights(d());
    draw_direction(climber_->random(), weights);
    return weights;
  }

  void apply_weights(std::vector<double> weights) {
    Weights exact(d());
    exact.assign(landscape_, weights);
    climber_->set_weights(exact);
    weights_ = std::move(weights);
  }

  size_t climb_into(Archive* archive) {
    ClimbObserver observer(*climber_, archive);
    const WithoutGil released;
    climber_->climb(observer);
    return observer.moves();
  }

  std::vector<Variable> variables_from(const py::object& object) const {
    const auto array = indices_from(object, "variables");
    if (array.ndim() > 1) {
      throw py::value_error("variables must be a flat sequence, not of shape " + shape_of(array));
    }
    std::vector<Variable> variables;
    for (const std::int64_t index :
         Span<const std::int64_t>(array.data(), static_cast<size_t>(array.size()))) {
      if (static_cast<std::uint64_t>(index) >= landscape_.num_variables()) {
        throw py::value_error("variables: " + std::to_string(index) + " is out of range for " +
                              std::to_string(landscape_.num_variables()) + " variables");
      }
      variables.push_back(static_cast<Variable>(index));
    }
    std::sort(variables.begin(), variables.end());
    if (const auto twice = std::adjacent_find(variables.begin(), variables.end());
        twice != variables.end()) {
      throw py::value_error("variables: " + std::to_string(*twice) + " is repeated");
    }
    return variables;
  }

  PyLandscape labelled_;
  const Landscape& landscape_;
  size_t radius_;
  std::string pivot_;
  std::optional<Climber> climber_;
  std::vector<double> weights_;
  std::atomic<bool> busy_{false};
};

}  // namespace

void bind_climber(py::module_& module) {
  py::class_<PyClimber>(module, "HammingBallClimber", py::is_final(), R"(
The hill climber of Chicano, Whitley and Tinós (2016), one step or one climb at a time.

It starts on a random solution with random weights. Using it while another thread climbs with it
raises RuntimeError.

Parameters
----------
landscape : Landscape
    It must have no constraints.
radius : int
    The most variables that one move flips.
pivot : {"random", "recent", "best"}
    Among the best class and size of moves, take one uniformly at random, the one that joined last,
    or one whose weighted sum is at least half the largest.
seed : int
)")
      .def(py::init<const PyLandscape&, const py::object&, const std::string&, const py::object&>(),
           "landscape"_a, py::kw_only(), "radius"_a = 2, "pivot"_a = "random", "seed"_a = 0)
      .def("reset", &PyClimber::reset, "solution"_a = py::none(), "weights"_a = py::none(),
           "Starts again. What is left out is drawn at random.")
      .def("set_weights", &PyClimber::set_weights, "weights"_a,
           "Takes positive weights on the user's units, whatever the directions. Keeps the scores.")
      .def("step", &PyClimber::step,
           "Makes one move and returns its variables, or None at a local optimum.")
      .def("climb", &PyClimber::climb, "archive"_a = py::none(),
           "Climbs to a local optimum, reporting to the archive, and returns the number of moves.")
      .def("flip", &PyClimber::flip, "variables"_a, "Flips these variables.")
      .def("score", &PyClimber::score, "variables"_a,
           "What flipping these variables, connected or not, would add to the objectives.")
      .def_property_readonly("solution", &PyClimber::solution, "A copy of the current solution.")
      .def_property_readonly("objectives", &PyClimber::objectives, "Those of the current solution.")
      .def_property_readonly("weights", &PyClimber::weights)
      .def_property_readonly("radius", &PyClimber::radius)
      .def_property_readonly("num_scores", &PyClimber::num_scores, "The number of stored moves.")
      .def("__repr__", &PyClimber::describe);
}

}  // namespace hammingball::bindings
