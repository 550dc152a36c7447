#include "classes.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace hammingball::bindings;
  module.doc() = "The compiled engine. Import its public names from hammingball.";

  py::register_exception<hammingball::TooLargeError>(module, "TooLargeError", PyExc_Exception)
      .doc() = "A well-formed request is past a size limit or the memory limit.";
  bind_landscape(module);
  bind_archive(module);
  bind_climber(module);
  bind_solve(module);
  bind_helpers(module);

  // Pickles then name the public module, which can outlast this private one.
  for (const char* name : {"TooLargeError", "Landscape", "ParetoArchive", "HammingBallClimber"}) {
    module.attr(name).attr("__module__") = "hammingball";
  }
}
