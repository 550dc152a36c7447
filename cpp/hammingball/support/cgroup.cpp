#include "hammingball/support/cgroup.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <vector>

namespace hammingball {
namespace {

struct Mount {
  std::string group;  // The one at its top: a container sees only its own.
  std::string folder;
  std::string controllers;  // Empty in version 2.
};

bool lists(const std::string& items, const std::string& item) {
  return ("," + items + ",").find("," + item + ",") != std::string::npos;
}

/// mountinfo writes a space as \040.
std::string unescaped(std::string path) {
  for (size_t at = 0; (at = path.find('\\', at)) != std::string::npos && at + 3 < path.size();
       ++at) {
    const int code = (path[at + 1] - '0') * 64 + (path[at + 2] - '0') * 8 + (path[at + 3] - '0');
    path.replace(at, 4, 1, static_cast<char>(code));
  }
  return path;
}

std::vector<Mount> read_mounts(const std::string& root) {
  std::vector<Mount> mounts;
  std::ifstream file(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    std::string skipped;
    std::string type;
    Mount mount;
    fields >> skipped >> skipped >> skipped >> mount.group >> mount.folder;
    while (skipped != "-" && fields) fields >> skipped;
    fields >> type >> skipped >> mount.controllers;
    if (type != "cgroup" && type != "cgroup2") continue;
    mounts.push_back({mount.group == "/" ? "" : unescaped(mount.group), unescaped(mount.folder),
                      type == "cgroup" ? mount.controllers : ""});
  }
  return mounts;
}

/// The folders of a group and of all groups above it, each of which can hold a limit.
void add_folders(const Mount& mount, std::string group, std::vector<std::string>& folders) {
  const bool inside = (group + "/").rfind(mount.group + "/", 0) == 0;
  group = inside ? group.substr(mount.group.size()) : "";
  folders.push_back(mount.folder + group);
  for (size_t slash = 0; (slash = group.rfind('/')) != std::string::npos;) {
    group.resize(slash);
    folders.push_back(mount.folder + group);
  }
}

std::vector<std::string> folders_of(const std::string& controller, const std::string& root) {
  const std::vector<Mount> mounts = read_mounts(root);
  std::vector<std::string> folders;
  std::ifstream file(root + "/proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    // A line is "number:controllers:path", and the path may hold colons of its own.
    std::istringstream fields(line);
    std::string controllers;
    std::string group;
    std::getline(std::getline(std::getline(fields, group, ':'), controllers, ':'), group);
    if (!controllers.empty() && !lists(controllers, controller)) continue;
    for (const Mount& mount : mounts) {
      if (controllers.empty() ? mount.controllers.empty() : lists(mount.controllers, controller)) {
        add_folders(mount, group, folders);
      }
    }
    // The usual places, for a sandbox that hides its mounts.
    for (const std::string& name : {controllers, controllers.empty() ? "" : controller}) {
      add_folders({"", "/sys/fs/cgroup/" + name, controllers}, group, folders);
    }
  }
  return folders;
}

/// No limit is written as "max" or -1.
void tighten(double& limit, std::istream&& amount, double unit = 1) {
  if (double number = 0; amount >> number && number > 0 && unit > 0) {
    limit = std::min(limit, number / unit);
  }
}

}  // namespace

CgroupLimits read_cgroup_limits(const std::string& root) {
  CgroupLimits limits;
  for (const std::string& folder : folders_of("memory", root)) {
    for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
      tighten(limits.bytes, std::ifstream(root + folder + file));
    }
  }
  for (const std::string& folder : folders_of("cpu", root)) {
    std::string quota;
    double period = 0;
    if (!(std::ifstream(root + folder + "/cpu.max") >> quota >> period)) {
      std::ifstream(root + folder + "/cpu.cfs_quota_us") >> quota;
      std::ifstream(root + folder + "/cpu.cfs_period_us") >> period;
    }
    tighten(limits.cores, std::istringstream(quota), period);
  }
  return limits;
}

}  // namespace hammingball
