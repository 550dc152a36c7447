#pragma once

#include <string>

#include "hammingball/support/types.hpp"

namespace hammingball {

/// What the control groups of this process allow it, in version 1 or 2 of them.
struct CgroupLimits {
  double bytes = kInfinity;
  double cores = kInfinity;
};

/// Reads /proc and the cgroup mounts, as found under the folder `root`.
CgroupLimits read_cgroup_limits(const std::string& root);

}  // namespace hammingball
