#include "hammingball/scores/typed_plan.hpp"

namespace hammingball {

template std::unique_ptr<ScorePlan> make_typed_plan<std::int32_t>(const Landscape&,
                                                                  const ConnectedMoves&, bool,
                                                                  const StopFlag&);

}  // namespace hammingball
