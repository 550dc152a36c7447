// What the search for conflicting constraints needs of the engine.

#include "classes.hpp"
#include "hammingball/exact/branching_proof.hpp"
#include "hammingball/presolve/reduction.hpp"

namespace hammingball::bindings {
namespace {

PyLandscape keep_constraints(const PyLandscape& landscape,
                             const NumpyArray<std::uint32_t>& indices) {
  std::shared_ptr<const Landscape> core;
  {
    const auto kept = span_of(indices);
    const WithoutGil released;
    core = std::make_shared<const Landscape>(constraints_only(*landscape.core, kept));
  }
  return {std::move(core)};
}

/// The clauses, and a selector for each constraint.
py::tuple selectable_clauses(const PyLandscape& landscape) {
  std::optional<Formula> formula;
  interruptibly([&](const StopFlag& stop) {
    formula.emplace(*landscape.core, Formula::Options{true, Parameters().sat_allowance}, stop);
  });
  return py::make_tuple(take_clauses(formula.value()), array_to(formula.value().selectors()));
}

/// A proof, yet to be made, that nothing is feasible. Nothing without a linear model.
std::optional<BranchingProof> begin_refutation(const PyLandscape& landscape) {
  std::optional<BranchingProof> proof;
  interruptibly([&](const StopFlag& stop) {
    const auto model = linearise(*landscape.core, stop);
    if (!model) return;
    const size_t d = model->constants.size();
    const auto no_bound =
        lagrangian_bound(*model, std::vector<double>(d), std::vector<double>(model->lower.size()));
    std::vector<Value> lowest(d);
    for (size_t i = 0; i < d; ++i) lowest[i] = -landscape.core->magnitude(i);
    std::vector<std::uint32_t> all(model->columns.size());
    std::iota(all.begin(), all.end(), 0);
    proof.emplace(*model, no_bound, lowest, all);
  });
  return proof;
}

}  // namespace

void bind_conflict(py::module_& module) {
  module.def("keep_constraints", &keep_constraints);
  module.def("broken_constraints", [](const PyLandscape& landscape, const py::object& x) {
    return landscape.core->broken_constraints(solution_from(x, landscape.core->num_variables()));
  });
  module.def("selectable_clauses", &selectable_clauses);
  module.def("begin_refutation", &begin_refutation);
}

}  // namespace hammingball::bindings
