#include "hammingball/integers/tightening.hpp"

namespace hammingball {

void tighten(const BitCode& code, const Landscape& landscape, Archive& archive) {
  const std::vector<Column>& computed = code.model().computed();
  if (computed.empty()) return;
  IntegerState state(code.model());
  Journal::Reader reader(archive.journal());
  Trail tight(landscape.num_variables());
  Archive tightened(landscape.num_objectives());
  std::vector<Slot> slack;
  for (Slot slot = 0; slot < archive.front().num_slots(); ++slot) {
    if (!archive.front().alive(slot)) continue;
    const Bits& solution = reader.seek(slot).solution();
    code.read_decisions(solution, state);
    state.feasible() ? state.settle() : state.settle_afresh();
    state.commit();
    const auto is_tight = [&](Column column) {
      return state.value(column) >= code.read(column, solution);
    };
    if (!state.feasible() || std::all_of(computed.begin(), computed.end(), is_tight)) continue;
    Bits& bits = tight.replace() = solution;
    for (const Column column : computed) code.write(column, state.value(column), bits);
    // The landscape rounds a row of long numbers in its own way, and it has the last word.
    if (landscape.violation(bits) != 0) continue;
    slack.push_back(slot);
    tightened.add(landscape.to_point(landscape.evaluate(bits)).data(), &tight);
  }
  archive.remove(slack);
  archive.merge(tightened);
}

}  // namespace hammingball
