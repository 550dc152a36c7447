#include "hammingball/support/system.hpp"

#include <algorithm>

#include "hammingball/support/cgroup.hpp"

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace hammingball {

#ifdef _WIN32

size_t available_memory() {
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  size_t bytes = std::numeric_limits<size_t>::max();
  if (GlobalMemoryStatusEx(&status) != 0) bytes = status.ullTotalPhys;

  JOBOBJECT_EXTENDED_LIMIT_INFORMATION job{};
  if (QueryInformationJobObject(nullptr, JobObjectExtendedLimitInformation, &job, sizeof job,
                                nullptr) != 0) {
    const DWORD flags = job.BasicLimitInformation.LimitFlags;
    if ((flags & JOB_OBJECT_LIMIT_PROCESS_MEMORY) != 0)
      bytes = std::min(bytes, job.ProcessMemoryLimit);
    if ((flags & JOB_OBJECT_LIMIT_JOB_MEMORY) != 0) bytes = std::min(bytes, job.JobMemoryLimit);
  }
  return bytes;
}

double cpu_quota() { return kInfinity; }

#else

namespace {

/// A system without control groups has none of their files, and so no limits.
const CgroupLimits& cgroup_limits() {
  static const CgroupLimits limits = read_cgroup_limits("");
  return limits;
}

}  // namespace

size_t available_memory() {
  static const auto machine = static_cast<size_t>(
      std::min(cgroup_limits().bytes,
               static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE))));
  size_t bytes = machine;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit cap{};
    if (getrlimit(resource, &cap) == 0) bytes = std::min<size_t>(bytes, cap.rlim_cur);
  }
  return bytes;
}

double cpu_quota() { return cgroup_limits().cores; }

#endif

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
}

}  // namespace hammingball
