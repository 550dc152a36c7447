#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>

// Leaving and entering Python in a way that survives its exit.
//
// Before version 3.14, an exiting Python ends any daemon thread that asks for the GIL, by unwinding
// its stack. pybind11's guards and references then abort the process. These stop the unwinding at
// once and let the thread sleep until the process ends, as later versions of Python do.
namespace hammingball::bindings {

[[noreturn]] inline void sleep_for_good() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

/// Calls a function of Python's C interface, which throws only to end the thread.
template <class Result, class... Arguments>
Result surviving_exit(Result (*function)(Arguments...), Arguments... arguments) {
  try {
    return function(arguments...);
  } catch (...) {
    sleep_for_good();
  }
}

class WithoutGil {
 public:
  WithoutGil() : state_(PyEval_SaveThread()) {}
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() { surviving_exit(PyEval_RestoreThread, state_); }

 private:
  PyThreadState* state_;
};

class WithGil {
 public:
  WithGil() {
    // A thread that Python does not know cannot be introduced once the exit has begun.
    if (Py_IsInitialized() == 0 && PyGILState_GetThisThreadState() == nullptr) sleep_for_good();
    state_ = surviving_exit(PyGILState_Ensure);
  }
  WithGil(const WithGil&) = delete;
  WithGil& operator=(const WithGil&) = delete;
  ~WithGil() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_;
};

/// Python code gives up the GIL now and then, so it may end the thread too.
template <class... Arguments>
pybind11::object call_python(pybind11::handle function, Arguments&&... arguments) {
  const pybind11::tuple tuple = pybind11::make_tuple(std::forward<Arguments>(arguments)...);
  PyObject* result = surviving_exit(PyObject_CallObject, function.ptr(), tuple.ptr());
  if (result == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(result);
}

}  // namespace hammingball::bindings
