// Problems to and from Python: users' tables, the builder's arrays, and stored states.
#include "classes.hpp"

namespace hammingball::bindings {
namespace {

std::string entry_name(const char* name, size_t index) {
  return std::string(name) + "[" + std::to_string(index) + "]";
}

py::sequence sequence_from(const py::handle& object, const char* name) {
  if (!py::isinstance<py::sequence>(object) || py::isinstance<py::str>(object) ||
      (py::isinstance<py::array>(object) && object.cast<py::array>().ndim() == 0)) {
    throw py::type_error(std::string(name) + " must be an array or a sequence");
  }
  return py::reinterpret_borrow<py::sequence>(object);
}

bool is_regular(const py::handle& object) {
  return py::isinstance<py::array>(object) && object.cast<py::array>().dtype().kind() != 'O';
}

/// Takes one scope, or with `several` one per row.
void append_scopes(const py::handle& object, const std::string& name, bool several,
                   Ragged<Variable>& scopes) {
  const auto array = indices_from(object, name);
  if (array.ndim() != (several ? 2 : 1)) {
    throw py::value_error(name + " must have shape " + (several ? "(m, k)" : "(k,)") + ", not " +
                          shape_of(array));
  }
  const std::int64_t* next = array.data();
  for (py::ssize_t row = 0; row < (several ? array.shape(0) : 1); ++row) {
    for (py::ssize_t j = 0; j < array.shape(several ? 1 : 0); ++j, ++next) {
      if (*next < 0 || *next >= std::numeric_limits<Variable>::max()) {
        throw py::value_error(entry_name("scopes", scopes.size()) + ": variable " +
                              std::to_string(*next) + " is out of range");
      }
      scopes.items.push_back(static_cast<Variable>(*next));
    }
    scopes.close_row();
  }
}

/// Takes the tables of the scopes from `first` on: one, or with `several` one per row. Returns
/// their number of objectives.
size_t append_tables(const py::array& given, const std::string& name, bool several, size_t first,
                     Problem<double>& problem) {
  const py::ssize_t axis = several ? 1 : 0;
  if (given.ndim() != axis + 1 && given.ndim() != axis + 2) {
    throw py::value_error(name + " must have shape " + (several ? "(m, 2**k, d)" : "(2**k, d)") +
                          ", not " + shape_of(given));
  }
  for (size_t i = first; i < (several ? problem.scopes.size() : first + 1); ++i) {
    const size_t k = problem.scopes[i].size();
    if (k <= kMaxTableWidth && given.shape(axis) != py::ssize_t{1} << k) {
      throw py::value_error(entry_name("tables", i) + " has " + std::to_string(given.shape(axis)) +
                            " rows, but its scope of " + std::to_string(k) + " variables needs " +
                            std::to_string(size_t{1} << k));
    }
  }
  if (several) require_memory(16.0 * static_cast<double>(given.size()), "the tables");
  const size_t start = problem.tables.size();
  problem.tables.resize(start + static_cast<size_t>(given.size()));
  if (given.size() != 0) {  // numpy converts straight into place.
    const py::array_t<double> target(std::vector(given.shape(), given.shape() + given.ndim()),
                                     &problem.tables[start], py::none());
    target[py::ellipsis()] = given;
  }
  const auto too_large = [](double number) { return std::abs(number) >= 0x1p53; };
  if (holds_integers(given) &&
      std::any_of(problem.tables.data() + start, problem.tables.data() + problem.tables.size(),
                  too_large)) {
    throw py::value_error(name + " would overflow: whole numbers must stay below 2**53");
  }
  return given.ndim() == axis + 1 ? 1 : static_cast<size_t>(given.shape(axis + 1));
}

/// Visits the arrays of a problem under their stored names.
template <class AnyProblem, class Visit>
void for_each_field(AnyProblem& problem, Visit visit) {
  visit("divisors", problem.divisors);
  visit("scope_starts", problem.scopes.starts);
  visit("scope_variables", problem.scopes.items);
  visit("tables", problem.tables);
  visit("product_starts", problem.products.starts);
  visit("product_literals", problem.products.items);
  visit("coefficients", problem.coefficients);
  auto& constraints = problem.constraints;
  visit("constraint_starts", constraints.coefficients.starts);
  visit("constraint_coefficients", constraints.coefficients.items);
  visit("constraint_product_starts", constraints.products.starts);
  visit("constraint_literals", constraints.products.items);
  visit("lower", constraints.lower);
  visit("upper", constraints.upper);
  if constexpr (std::is_same_v<AnyProblem, GridProblem>) {
    visit("exponents", problem.grids.exponents);
    visit("offsets", problem.offsets);
    visit("constraint_exponents", problem.constraint_grids.exponents);
  }
}

/// The arrays that version 1 lacks.
template <class Visit>
void for_each_later_field(GridProblem& problem, Visit visit) {
  visit("numerators", problem.grids.numerators);
  visit("denominators", problem.grids.denominators);
  visit("roundings", problem.grids.roundings);
  visit("constraint_numerators", problem.constraint_grids.numerators);
  visit("constraint_denominators", problem.constraint_grids.denominators);
  visit("constraint_roundings", problem.constraint_grids.roundings);
  visit("given_lower", problem.given_lower);
  visit("given_upper", problem.given_upper);
}

template <class Enum>
std::vector<Enum> read_codes(const py::dict& fields, const char* key) {
  std::vector<std::uint8_t> codes;
  read_field(fields, key, codes);
  std::vector<Enum> values(codes.size());
  std::transform(codes.begin(), codes.end(), values.begin(),
                 [](std::uint8_t code) { return static_cast<Enum>(code); });
  return values;
}

/// A variable that a term reads is not unused, whatever it was before the landscape was extended.
std::vector<VariableKind> kinds_from(const py::dict& labels, const GridProblem& terms) {
  if (!labels.contains("variable_kinds")) return {};
  auto kinds = read_codes<VariableKind>(labels, "variable_kinds");
  if (kinds.empty()) return {};
  if (kinds.size() != terms.num_variables ||
      *std::max_element(kinds.begin(), kinds.end()) > VariableKind::kUnused) {
    throw py::value_error("variable_kinds must hold a kind for each variable");
  }
  const auto use = [&](Variable variable) {
    if (kinds[variable] == VariableKind::kUnused) kinds[variable] = VariableKind::kBinary;
  };
  for (const Variable variable : terms.scopes.items) use(variable);
  for (const auto* products : {&terms.products, &terms.constraints.products}) {
    for (const Literal literal : products->items) use(variable_of(literal));
  }
  if (*std::max_element(kinds.begin(), kinds.end()) == VariableKind::kBinary) return {};
  return kinds;
}

template <class AnyProblem>
AnyProblem read_problem(const py::dict& fields) {
  AnyProblem problem;
  problem.num_variables = integer_from(fields.attr("get")("num_variables"), "num_variables", 1);
  read_field(fields, "maximise", problem.maximise);
  for_each_field(problem, [&](const char* key, auto& target) { read_field(fields, key, target); });
  return problem;
}

py::object names_from(const py::object& names, const char* name, size_t count) {
  if (names.is_none()) return names;
  if (py::isinstance<py::str>(names) || !py::isinstance<py::iterable>(names)) {
    throw py::type_error(std::string(name) + " must be a sequence of names");
  }
  py::tuple result(py::isinstance<py::array>(names) ? names.attr("tolist")() : names);
  if (result.size() != count || py::set(result).size() != count) {
    throw py::value_error(std::string(name) + " must be " + std::to_string(count) +
                          " distinct names");
  }
  return std::move(result);
}

/// Those that are not None are distinct.
py::object constraint_names_from(const py::object& names, size_t count) {
  if (names.is_none()) return names;
  py::tuple result(names);
  if (result.size() != count) {
    throw py::value_error("constraint_names must have " + std::to_string(count) + " entries");
  }
  py::set seen;
  for (const py::handle name : result) {
    if (name.is_none()) continue;
    if (seen.contains(name)) {
      throw py::value_error(py::str("two constraints are called {!r}").format(name));
    }
    seen.add(name);
  }
  return seen.empty() ? py::object(py::none()) : std::move(result);
}

}  // namespace

Problem<double> problem_from_tables(const py::handle& scopes, const py::handle& tables,
                                    const py::object& maximise, const py::handle& num_variables,
                                    const py::object& objective_names) {
  Problem<double> problem;
  const auto scope_list = sequence_from(scopes, "scopes");
  const auto table_list = sequence_from(tables, "tables");
  if (scope_list.size() != table_list.size()) {
    throw py::value_error("there are " + std::to_string(scope_list.size()) + " scopes but " +
                          std::to_string(table_list.size()) + " tables");
  }
  if (is_regular(scopes)) append_scopes(scopes, "scopes", true, problem.scopes);
  for (size_t i = problem.scopes.size(); i < scope_list.size(); ++i) {
    append_scopes(scope_list[i], entry_name("scopes", i), false, problem.scopes);
  }

  const bool regular = is_regular(tables);
  size_t d = py::isinstance<py::sequence>(maximise) ? py::len(maximise) : 1;
  Precision precision = Precision::kWhole;
  for (size_t i = 0; i < (regular ? 1 : table_list.size()); ++i) {
    const std::string name = regular ? "tables" : entry_name("tables", i);
    py::object table = regular ? py::object(table_list) : table_list[i];
    if (!objective_names.is_none() && py::hasattr(table, "columns")) {
      table = arranged(table, name, "objective", py::len(objective_names), objective_names);
    }
    const py::array given = numbers_from(table, name, precision);
    const size_t columns = append_tables(given, name, regular, i, problem);
    if (columns == 0 || (i > 0 && columns != d)) {
      throw py::value_error(name + " has " + std::to_string(columns) + " objectives, but " +
                            (i > 0 ? "tables[0] has " + std::to_string(d) : "needs at least one"));
    }
    d = columns;
  }
  problem.maximise =
      directions_from(arranged(maximise, "maximise", "objective", d, objective_names), d);
  problem.precisions.assign(d, precision);

  const auto& read = problem.scopes.items;
  if (!num_variables.is_none()) {
    problem.num_variables = integer_from(num_variables, "num_variables", 1);
  } else if (!read.empty()) {
    problem.num_variables = size_t{*std::max_element(read.begin(), read.end())} + 1;
  }
  return problem;
}

Problem<double> problem_from_arrays(const py::dict& arrays) {
  auto problem = read_problem<Problem<double>>(arrays);
  problem.precisions = read_codes<Precision>(arrays, "precisions");
  problem.constraints.precisions = read_codes<Precision>(arrays, "constraint_precisions");
  return problem;
}

void set_labels(PyLandscape& landscape, const py::dict& labels) {
  const auto get = labels.attr("get");
  landscape.variable_names =
      names_from(get("variable_names"), "variable_names", landscape.core->num_variables());
  landscape.objective_names =
      names_from(get("objective_names"), "objective_names", landscape.core->num_objectives());
  landscape.constraint_names =
      constraint_names_from(get("constraint_names"), landscape.core->terms().constraints.size());
  landscape.spin = get("spin").is(py::bool_(true));
  landscape.kinds = kinds_from(labels, landscape.core->terms());
  landscape.source_format = py::str(get("source_format", ""));
  landscape.priorities = priorities_from(get("priorities"), landscape.core->num_objectives());
}

py::object priorities_from(const py::object& rows, size_t num_objectives) {
  if (rows.is_none()) return rows;
  const NumpyArray<double> numbers(numbers_from(rows, "priorities"));
  if (numbers.ndim() != 2 || static_cast<size_t>(numbers.shape(0)) != num_objectives ||
      numbers.shape(1) != 4) {
    throw py::value_error("priorities must have four numbers for each objective");
  }
  py::list result;
  for (const py::handle row : numbers.attr("tolist")())
    result.append(py::tuple(py::cast<py::list>(row)));
  return py::tuple(result);
}

py::array kinds_of(const PyLandscape& landscape) {
  return NumpyArray<std::uint8_t>(static_cast<py::ssize_t>(landscape.kinds.size()),
                                  reinterpret_cast<const std::uint8_t*>(landscape.kinds.data()));
}

py::object PyLandscape::zeros() const {
  if (spin) return py::int_(-1);
  if (std::find(kinds.begin(), kinds.end(), VariableKind::kSpin) == kinds.end()) return py::none();
  std::vector<std::int8_t> values(kinds.size());
  for (size_t i = 0; i < kinds.size(); ++i) values[i] = kinds[i] == VariableKind::kSpin ? -1 : 0;
  return array_to(values);
}

PyLandscape landscape_from_state(const py::handle& object) {
  const py::dict state = state_from(object);
  auto problem = read_problem<GridProblem>(state);
  if (py::int_(1).equal(py::object(state["version"]))) {
    complete_decimal_grids(problem);
  } else {
    for_each_later_field(problem,
                         [&](const char* key, auto& target) { read_field(state, key, target); });
  }
  PyLandscape landscape{std::make_shared<const Landscape>(std::move(problem))};
  set_labels(landscape, state);
  return landscape;
}

py::dict state_of(const PyLandscape& landscape) {
  GridProblem problem = landscape.core->problem();
  py::dict state;
  state["version"] = kStateVersion;
  state["num_variables"] = problem.num_variables;
  state["maximise"] = py::array(py::cast(problem.maximise));
  const auto store = [&](const char* key, const auto& field) { state[key] = array_to(field); };
  for_each_field(problem, store);
  for_each_later_field(problem, store);
  state["variable_names"] = landscape.variable_names;
  state["objective_names"] = landscape.objective_names;
  state["constraint_names"] = landscape.constraint_names;
  state["spin"] = landscape.spin;
  state["variable_kinds"] = kinds_of(landscape);
  state["source_format"] = landscape.source_format;
  state["priorities"] = landscape.priorities;
  return state;
}

}  // namespace hammingball::bindings
