#include "hammingball/run/findings.hpp"

namespace hammingball {

std::optional<Bits> ClosestMiss::solution() const {
  if (best_.size() == 0) return std::nullopt;
  Bits solution(best_.journal().num_variables());
  best_.journal().read(best_.first_since(0), solution);
  return solution;
}

bool Findings::add(const Landscape& landscape, const Bits& solution) {
  Trail trail(solution.size());
  trail.replace() = solution;
  if (const double violation = landscape.violation(solution); violation > 0) {
    closest_miss.offer(violation, trail);
    return false;
  }
  archive.add(landscape.to_point(landscape.evaluate(solution)).data(), &trail);
  return true;
}

void Findings::add(const StepReport& report) {
  const auto same = [&](const StepReport& other) { return other.name == report.name; };
  auto total = std::find_if(steps.begin(), steps.end(), same);
  if (total == steps.end()) total = steps.insert(total, {report.name});
  total->seconds += report.seconds;
  total->moves += report.moves;
  total->points += report.points;
}

std::vector<double> Findings::reference() const {
  std::vector<double> point = reference_point(landscape_, archive.front());
  for (size_t i = 0; i < archive.floor().size(); ++i)
    point[i] = std::max(point[i], archive.floor()[i]);
  return point;
}

void Findings::record(Run& run) {
  const Front& front = archive.front();
  if (front.num_objectives() > 2) {
    run.record(front.size(), std::numeric_limits<double>::quiet_NaN());
    return;
  }
  run.record(front.size(), front.hypervolume(reference().data()));
  if (landscape_.constrained()) sketches_.push_back(sketch());
}

Findings::Sketch Findings::sketch() const {
  // A history has a few hundred entries, whose sketches take a small part of the memory limit.
  const size_t most = std::clamp<size_t>(memory_limit() >> 16U, 16, 4096);
  const Front& front = archive.front();
  const size_t stride = front.size() / most + 1;
  Sketch result{{}, stride == 1};
  size_t seen = 0;
  for (Slot slot = 0; slot < front.num_slots(); ++slot) {
    if (!front.alive(slot) || seen++ % stride != 0) continue;
    result.points.push_back({front[slot][0], front.num_objectives() == 2 ? front[slot][1] : 0});
  }
  std::sort(result.points.rbegin(), result.points.rend());
  return result;
}

std::vector<Progress> Findings::history(const Run& run,
                                        const std::vector<double>& reference) const {
  std::vector<Progress> entries = run.history();
  // The last entry was measured from this reference already.
  for (size_t i = 0; i + 1 < sketches_.size(); ++i) {
    double volume = 0;
    double floor = reference.size() == 2 ? reference[1] : -1;
    for (const auto [x, y] : sketches_[i].points) {
      if (x > reference[0] && y > floor)
        volume += (x - reference[0]) * (y - std::exchange(floor, y));
    }
    // A sample falls a little short, and summing in another order may go a little over.
    if (i > 0 && !sketches_[i].whole) volume = std::max(volume, entries[i - 1].hypervolume);
    const double last = entries.back().hypervolume;
    entries[i].hypervolume = std::abs(volume - last) <= 1e-12 * last ? last : volume;
  }
  return entries;
}

}  // namespace hammingball
