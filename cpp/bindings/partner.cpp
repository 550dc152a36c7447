#include "hammingball/search/partner.hpp"

#include "classes.hpp"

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

py::dict program_of(const Consultation& turn) {
  const LinearModel& model = turn.model();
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

Proof proof_of(bool by_mip) { return by_mip ? Proof::kMip : Proof::kDuals; }

}  // namespace

Partner partner_from(const py::object& take_turn) {
  if (take_turn.is_none()) return {};
  // The engine copies a partner without the GIL, so this must not own the object.
  return [take_turn = py::handle(take_turn)](Consultation& turn) {
    const py::gil_scoped_acquire acquire;
    const bool stopped = take_turn(py::cast(turn, py::return_value_policy::reference)).cast<bool>();
    if (stopped) throw Stopped{};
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
  py::class_<Consultation>(module, "Consultation",
                           "See search/partner.hpp. It is valid for one turn.")
      .def("program", &program_of)
      .def_property_readonly("wants_proof", &Consultation::wants_proof)
      .def_property_readonly("repeatable", &Consultation::repeatable)
      .def_property_readonly("spent", &Consultation::spent)
      .def_property_readonly("left", &Consultation::left)
      .def_property_readonly("interval", &Consultation::interval)
      .def_property_readonly("pace", &Consultation::pace)
      .def("charge", &Consultation::charge, py::call_guard<py::gil_scoped_release>())
      .def("front", [](const Consultation& turn) { return rows_of(turn.front(), turn.model()); })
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
             const py::gil_scoped_release release;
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
               const py::gil_scoped_release release;
               return turn.enumerate_box(bound, values, seconds);
             }();
             py::dict reply("empty"_a = verdict.empty);
             if (verdict.solution) reply["x"] = solution_to(*verdict.solution);
             return reply;
           })
      .def(
          "allows_proof",
          [](const Consultation& turn, bool by_mip) { return turn.allows(proof_of(by_mip)); },
          "by_mip"_a)
      .def(
          "declare_complete",
          [](Consultation& turn, bool by_mip) { turn.declare_complete(proof_of(by_mip)); },
          "by_mip"_a);
}

}  // namespace hammingball::bindings
