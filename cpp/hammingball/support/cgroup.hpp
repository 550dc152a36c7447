#pragma once

#include <limits>
#include <string>

namespace hammingball {

/// What the control groups of this process allow it, in version 1 or 2 of them.
struct CgroupLimits {
  double bytes = std::numeric_limits<double>::infinity();
  double cores = std::numeric_limits<double>::infinity();
};

/// Reads /proc and the cgroup mounts, as found under the folder `root`.
CgroupLimits read_cgroup_limits(const std::string& root);

}  // namespace hammingball
