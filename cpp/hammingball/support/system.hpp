#pragma once

// All that the engine asks of the operating system.

#include "hammingball/support/types.hpp"

namespace hammingball {

/// The bytes of the machine, or fewer where a container, a job or ulimit caps this process.
size_t available_memory();

/// The cores' worth of time that a container allows; infinite without such a quota.
double cpu_quota();

/// Only a hint.
void prefer_huge_pages(void* block, size_t bytes);

}  // namespace hammingball
