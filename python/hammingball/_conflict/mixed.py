"""Tells whether some constraints of a mixed model can hold together, by solving for just those."""

import numpy as np

from hammingball._conflict.judges import Deadline, Verdict
from hammingball._lowering import Flows
from hammingball._mixed.form import MixedModel
from hammingball._mixed.landscape import MixedLandscape
from hammingball._solving.search import checked_settings, run

_SECONDS_FOR_FLOWS = 2  # At least, since their solver has to start.


class MixedJudge:
    """Each part is lowered afresh, since the bounds and definitions rest on the rows.

    Where no proof is possible it takes the rows to be feasible, and sets `doubt`. The conflict then
    keeps a constraint that it might do without.
    """

    def __init__(self, landscape: MixedLandscape, deadline: Deadline) -> None:
        self._model, self._deadline = landscape._model, deadline
        self.doubt: str | None = None
        for variable in np.flatnonzero(self._model.lower > self._model.upper).tolist():
            raise ValueError(f"the bounds of {self._model.label(variable)!r} leave it no value")

    def decide(self, rows: list[int], seconds: float) -> Verdict | None:
        try:
            part = MixedLandscape(_keeping(self._model, rows))
        except ValueError as error:
            self.doubt = f"without some constraints, {error}"
            return Verdict(feasible=True)
        seconds = max(seconds, _SECONDS_FOR_FLOWS * isinstance(part._lowered, Flows))
        settings = checked_settings(time_limit=min(seconds, self._deadline.left), threads=1)
        result = run(part, settings, explains_infeasibility=False)
        if result.feasible or result.exact:
            return Verdict(feasible=result.feasible, core=rows)
        if result.stop_reason != "stalled":
            return None
        self.doubt = part._lowered.bar_to_proof
        return Verdict(feasible=True)


def _keeping(model: MixedModel, constraints: list[int]) -> MixedModel:
    """Without the objectives too."""
    program = model.program()
    kept = np.array(constraints, np.int64) + model.num_objectives
    terms = model.terms.select(np.isin(model.term_rows, kept))
    terms = terms._replace(rows=np.searchsorted(kept, terms.rows))
    return MixedModel.of(program.columns, [program.rows[row] for row in kept], terms)
