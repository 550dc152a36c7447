#include "hammingball/search/partner.hpp"

#include "classes.hpp"
#include "hammingball/exact/branching_proof.hpp"

namespace hammingball::bindings {
namespace {

using namespace py::literals;

template <class T>
Span<const T> span_of(const NumpyArray<T>& array) {
  return {array.data(), static_cast<size_t>(array.size())};
}

/// One number per objective.
template <class T>
Span<const T> vector_of(const Consultation& turn, const NumpyArray<T>& array) {
  if (static_cast<size_t>(array.size()) != turn.model().constants.size()) {
    throw py::value_error("there must be one number per objective");
  }
  return span_of(array);
}

py::array rows_of(const std::vector<Value>& values, const LinearModel& model) {
  const auto d = static_cast<py::ssize_t>(model.constants.size());
  return array_to(values).reshape({static_cast<py::ssize_t>(values.size()) / d, d});
}

py::array bounds_to(const std::vector<Value>& bounds) {
  std::vector<double> result;
  result.reserve(bounds.size());
  for (const Value bound : bounds) {
    const auto number = static_cast<double>(bound);
    result.push_back(std::abs(bound) == LinearModel::kNoBound ? number * HUGE_VAL : number);
  }
  return array_to(result);
}

py::dict program_of(const LinearModel& model) {
  std::vector<std::uint32_t> rows;
  std::vector<double> coefficients;
  for (const auto entry : model.columns.items) {
    rows.push_back(entry.row);
    coefficients.push_back(static_cast<double>(entry.coefficient));
  }
  return py::dict(
      "num_variables"_a = model.num_variables, "constants"_a = array_to(model.constants),
      "gains"_a = rows_of(model.gains, model), "starts"_a = array_to(model.columns.starts),
      "rows"_a = array_to(rows), "coefficients"_a = array_to(coefficients),
      "lower"_a = bounds_to(model.lower), "upper"_a = bounds_to(model.upper));
}

}  // namespace

Partner partner_from(const py::object& take_turn) {
  if (take_turn.is_none()) return {};
  // The engine copies a partner without the GIL, so this must not own the object.
  return [take_turn = py::handle(take_turn)](Consultation& turn) {
    const WithGil held;
    const py::object lent = py::cast(turn, py::return_value_policy::reference);
    if (call_python(take_turn, lent).cast<bool>()) throw Stopped{};
  };
}

void bind_partner(py::module_& module) {
  py::register_exception<Stopped>(module, "Stopped", PyExc_BaseException);
  py::class_<LagrangianBound>(module, "LagrangianBound", "See exact/lagrangian.hpp.")
      .def_property_readonly(
          "normal", [](const LagrangianBound& bound) { return array_to(bound.half_space.normal); })
      .def_property_readonly("height",
                             [](const LagrangianBound& bound) { return bound.half_space.height; })
      .def_property_readonly("reduced_gains", [](const LagrangianBound& bound) {
        return array_to(bound.reduced_gains);
      });
  py::class_<BranchingProof>(module, "BranchingProof", "See exact/branching_proof.hpp.")
      .def("program", [](const BranchingProof& proof) { return program_of(proof.program()); })
      .def("branch", &BranchingProof::branch)
      .def("prune",
           [](BranchingProof& proof, const NumpyArray<double>& ray) { proof.prune(span_of(ray)); })
      .def_property_readonly("failed", &BranchingProof::failed)
      .def_property_readonly("complete", &BranchingProof::complete);
  py::class_<Consultation>(module, "Consultation",
                           "See search/partner.hpp. It is valid for one turn.")
      .def("program", [](const Consultation& turn) { return program_of(turn.model()); })
      .def_property_readonly("wants_proof", &Consultation::wants_proof)
      .def_property_readonly("repeatable", &Consultation::repeatable)
      .def_property_readonly("spent", &Consultation::spent)
      .def_property_readonly("left", &Consultation::left)
      .def_property_readonly("interval", &Consultation::interval)
      .def_property_readonly("pace", &Consultation::pace)
      .def("charge", &Consultation::charge, py::call_guard<WithoutGil>())
      .def_property_readonly("num_points", &Consultation::num_points)
      .def(
          "front",
          [](const Consultation& turn, size_t stride) {
            return rows_of(turn.front(stride), turn.model());
          },
          "stride"_a = 1)
      .def("solution_near",
           [](const Consultation& turn, const NumpyArray<double>& values,
              const NumpyArray<double>& weights) {
             return solution_to(
                 turn.solution_near(vector_of(turn, values), vector_of(turn, weights)));
           })
      .def("offer",
           [](Consultation& turn, const py::object& x, const NumpyArray<double>& weights) {
             const Bits solution = solution_from(x, turn.model().num_variables);
             const auto direction = vector_of(turn, weights);
             const WithoutGil released;
             return turn.offer(solution, direction);
           })
      .def("prove_bound",
           [](Consultation& turn, const NumpyArray<double>& weights,
              const NumpyArray<double>& duals) {
             return turn.prove_bound(span_of(weights), span_of(duals));
           })
      .def("evaluate_bound",
           [](const Consultation& turn, const NumpyArray<double>& weights,
              const NumpyArray<double>& duals) {
             return lagrangian_bound(turn.model(), span_of(weights), span_of(duals));
           })
      .def("enumerate_box",
           [](Consultation& turn, const LagrangianBound& bound, const NumpyArray<Value>& corner,
              double seconds) {
             const auto values = vector_of(turn, corner);
             const BoxVerdict verdict = [&] {
               const WithoutGil released;
               return turn.enumerate_box(bound, values, seconds);
             }();
             py::dict reply("empty"_a = verdict.empty);
             if (verdict.solution) reply["x"] = solution_to(*verdict.solution);
             return reply;
           })
      .def("begin_proof",
           [](const Consultation& turn, const LagrangianBound& bound,
              const NumpyArray<Value>& corner, const NumpyArray<std::uint32_t>& free) {
             return BranchingProof(turn.model(), bound, vector_of(turn, corner), span_of(free));
           })
      .def_property_readonly("allows_proof", &Consultation::allows_proof)
      .def(
          "declare_complete",
          [](Consultation& turn, bool by_mip) {
            turn.declare_complete(by_mip ? Proof::kMip : Proof::kDuals);
          },
          "by_mip"_a)
      .def("give_up", &Consultation::give_up);
}

}  // namespace hammingball::bindings
