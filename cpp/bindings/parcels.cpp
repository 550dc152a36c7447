// Points with their solutions, on their way out of a run and into another.

#include "classes.hpp"

namespace hammingball::bindings {
namespace {

using namespace py::literals;

/// Other machines are trusted to evaluate, but a parcel of the wrong shape must not be read.
Parcel checked_parcel(const py::dict& records, const std::vector<bool>& maximise, size_t n) {
  Parcel parcel = parcel_from(records, maximise);
  bool fits = parcel.points.size() == parcel.journal.size();
  for (size_t i = 0; fits && i < parcel.journal.size(); ++i)
    fits = parcel.journal.has_solution(i) && parcel.journal.num_variables() == n;
  if (!fits) throw py::value_error("the parcel is not of this landscape");
  return parcel;
}

py::list collect(PyMailbox& self, double patience) {
  std::vector<Parcel> parcels;
  {
    const WithoutGil released;
    parcels = self.core->collect(patience);
    for (Parcel& parcel : parcels) {
      if (self.clearing) parcel.journal = parcel.journal.substituted(*self.clearing);
    }
  }
  py::list all;
  for (const Parcel& parcel : parcels) all.append(records_of(parcel, self.maximise));
  return all;
}

/// It gives up on the rest after so many seconds.
void unpack_into(PyArchive& self, const py::dict& records, double seconds) {
  const Parcel parcel = checked_parcel(records, self.maximise, self.num_variables);
  const auto claim = self.claim();
  const WithoutGil released;
  const auto start = std::chrono::steady_clock::now();
  self.write().merge(parcel, [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() >
           seconds;
  });
}

/// At most so many of the points from a serial number on, and the next such number.
py::tuple pack_from(PyArchive& self, std::uint64_t first_serial, size_t most,
                    const py::object& limits) {
  const RegionOfInterest region = region_from(limits, self.maximise);
  const auto claim = self.claim();
  const Archive& archive = self.read();
  size_t count = 0;
  for (Slot slot = archive.first_since(first_serial); slot < archive.front().num_slots(); ++slot)
    count += archive.front().alive(slot) ? 1 : 0;
  const size_t stride = std::max<size_t>((count + most - 1) / most, 1);
  const Parcel parcel =
      archive.pack(first_serial, [&, seen = size_t{0}](const double* point) mutable {
        return seen++ % stride == 0 && region.contains(point);
      });
  return py::make_tuple(records_of(parcel, self.maximise), archive.num_serials());
}

}  // namespace

py::dict records_of(const Parcel& parcel, const std::vector<bool>& maximise) {
  NumpyArray<double> objectives({parcel.points.size(), maximise.size()},
                                parcel.points.coordinates.data());
  turn_signs({objectives.mutable_data(), parcel.points.coordinates.size()}, maximise);
  const Journal::Contents journal = parcel.journal.contents();
  return py::dict("objectives"_a = objectives, "num_variables"_a = journal.num_variables,
                  "record_kinds"_a = array_to(journal.kinds),
                  "record_lengths"_a = array_to(journal.lengths),
                  "record_words"_a = array_to(journal.words));
}

Parcel parcel_from(const py::dict& records, const std::vector<bool>& maximise) {
  const size_t d = maximise.size();
  const NumpyArray<double> objectives(
      numbers_from(records.attr("get")("objectives"), "objectives"));
  if (d < 1 || d > kMaxObjectives || objectives.ndim() != 2 ||
      static_cast<size_t>(objectives.shape(1)) != d) {
    throw py::value_error("the stored objectives have the wrong shape");
  }
  Journal::Contents journal;
  journal.num_variables =
      integer_from(records.attr("get")("num_variables"), "num_variables", 0, kMaxVariables);
  read_field(records, "record_kinds", journal.kinds);
  read_field(records, "record_lengths", journal.lengths);
  read_field(records, "record_words", journal.words);
  return {points_from(objectives, maximise), Journal(std::move(journal))};
}

RegionOfInterest region_from(const py::object& region, const std::vector<bool>& maximise) {
  if (region.is_none()) return {};
  RegionOfInterest result{region.attr("lower").cast<std::vector<double>>(),
                          region.attr("upper").cast<std::vector<double>>()};
  for (size_t i = 0; i < maximise.size(); ++i) {
    if (!maximise[i])
      result.floor.at(i) = -std::exchange(result.ceiling.at(i), -result.floor.at(i));
  }
  return result;
}

std::optional<Substitution> clearing_of_unused(const std::vector<VariableKind>& kinds) {
  if (std::find(kinds.begin(), kinds.end(), VariableKind::kUnused) == kinds.end())
    return std::nullopt;
  Substitution clearing{Bits(kinds.size()), {}};
  for (Variable variable = 0; variable < kinds.size(); ++variable) {
    if (kinds[variable] != VariableKind::kUnused) clearing.flips.items.push_back(variable);
    clearing.flips.close_row();
  }
  return clearing;
}

void bind_parcels(py::module_& module) {
  py::class_<PyMailbox>(module, "Mailbox")
      .def(py::init([](const PyLandscape& landscape, bool news_only) {
             const auto contents = news_only ? Mailbox::Contents::kNews : Mailbox::Contents::kFront;
             return PyMailbox{std::make_shared<Mailbox>(contents), landscape.core->terms().maximise,
                              landscape.core->num_variables(), clearing_of_unused(landscape.kinds)};
           }),
           "landscape"_a, py::kw_only(), "news_only"_a)
      .def("collect", &collect)
      .def("deliver", [](PyMailbox& self, const py::dict& records) {
        self.core->deliver(checked_parcel(records, self.maximise, self.num_variables));
      });
  module.def("empty_archive", [](const PyLandscape& landscape, size_t max_points) {
    Archive archive(landscape.core->num_objectives());
    archive.set_bounds(max_points, memory_limit() / 8);
    return std::make_unique<PyArchive>(landscape.core->terms().maximise, std::move(archive),
                                       landscape.core->num_variables());
  });
  module.def("unpack_into", &unpack_into);
  module.def("pack_from", &pack_from);
}

}  // namespace hammingball::bindings
