#include "classes.hpp"

namespace hammingball::bindings {
namespace {

template <class Vector>
py::bytes bytes_of(const Vector& vector) {
  return {reinterpret_cast<const char*>(vector.data()), vector.size() * sizeof(vector[0])};
}

py::tuple next_costs(SoftObjective& objective) {
  std::vector<SatLiteral> literals;
  std::vector<Value> weights;
  {
    const WithoutGil released;
    for (const auto [literal, weight] : objective.next_costs()) {
      literals.push_back(literal);
      weights.push_back(weight);
    }
  }
  return py::make_tuple(array_to(literals), array_to(weights));
}

}  // namespace

py::tuple take_clauses(Formula& formula) {
  const Ragged<SatLiteral> clauses = formula.cnf().take_clauses();
  return py::make_tuple(bytes_of(clauses.starts), bytes_of(clauses.items));
}

void bind_formula(py::module_& module) {
  const auto without_gil = py::call_guard<WithoutGil>();
  py::class_<SoftObjective>(module, "SoftObjective", "See sat/soft_objective.hpp.")
      .def_property_readonly("ceiling", &SoftObjective::ceiling)
      .def("next_costs", &next_costs)
      .def(
          "take_core",
          [](SoftObjective& objective, const std::vector<SatLiteral>& core) {
            objective.take_core(core);
          },
          without_gil)
      .def("prepare", &SoftObjective::prepare, without_gil)
      .def("at_least", &SoftObjective::at_least, without_gil);
  py::class_<Formula>(module, "Formula", "See sat/formula.hpp. It is valid for one run.")
      .def_property_readonly("num_objectives", &Formula::num_objectives)
      .def("objective", &Formula::objective, py::return_value_policy::reference)
      .def("add_clause", [](Formula& formula,
                            const std::vector<SatLiteral>& clause) { formula.cnf().add(clause); })
      .def_property_readonly("num_new_literals",
                             [](Formula& formula) { return formula.cnf().num_pending(); })
      .def("take_clauses", &take_clauses);
}

}  // namespace hammingball::bindings
