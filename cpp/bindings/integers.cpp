#include "classes.hpp"
#include "hammingball/integers/bit_code.hpp"

namespace hammingball::bindings {
namespace {

/// `arrays` is from _lowering.integers.IntegerProgram.
std::shared_ptr<IntegerModel> model_from(const py::dict& arrays) {
  IntegerProblem problem;
  std::vector<Column> columns;
  std::vector<Value> coefficients;
  read_field(arrays, "lower", problem.lower);
  read_field(arrays, "upper", problem.upper);
  read_field(arrays, "ranks", problem.ranks);
  read_field(arrays, "factor_starts", problem.factors.starts);
  read_field(arrays, "factors", problem.factors.items);
  read_field(arrays, "row_starts", problem.rows.starts);
  read_field(arrays, "row_columns", columns);
  read_field(arrays, "row_coefficients", coefficients);
  read_field(arrays, "row_lower", problem.row_lower);
  read_field(arrays, "row_upper", problem.row_upper);
  read_field(arrays, "constants", problem.constants);
  read_field(arrays, "scales", problem.scales);
  for (size_t i = 0; i < columns.size(); ++i)
    problem.rows.items.push_back({columns[i], coefficients.at(i)});
  return std::make_shared<IntegerModel>(std::move(problem));
}

/// Takes a row of columns for each solution, of which only the decisions count, and gives its bits.
py::array encode(const std::shared_ptr<IntegerModel>& model, const NumpyArray<Value>& rows) {
  const BitCode code(model);
  const auto count = static_cast<size_t>(rows.shape(0));
  const size_t width = model->num_columns();
  if (rows.ndim() != 2 || static_cast<size_t>(rows.shape(1)) != width)
    throw std::invalid_argument("a solution needs a value for each column");
  Bits bits(std::max<size_t>(code.num_bits(), 1));
  NumpyArray<std::int8_t> result({count, bits.size()});
  IntegerState state(*model);
  for (size_t i = 0; i < count; ++i) {
    code.encode({rows.data() + i * width, width}, state, bits);
    unpack(bits, result.mutable_data() + i * bits.size());
  }
  return std::move(result);
}

}  // namespace

void bind_integers(py::module_& module) {
  py::class_<IntegerModel, std::shared_ptr<IntegerModel>>(module, "IntegerModel",
                                                          "See integers/integer_model.hpp.")
      .def(py::init(&model_from))
      .def_property_readonly("num_decisions",
                             [](const IntegerModel& model) { return model.decisions().size(); })
      .def("encode", &encode);
}

}  // namespace hammingball::bindings
