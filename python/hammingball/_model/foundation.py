"""Builds on top of a landscape, and rounds nothing again that does not change."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hammingball import _core
from hammingball._arguments.numerics import Precision
from hammingball._building.builder import Builder, Rows
from hammingball._building.combine import concatenated

_GRID_FIELDS = ("exponents", "numerators", "denominators", "divisors", "offsets", "roundings")
_BOUND_FIELDS = ("lower", "upper", "given_lower", "given_upper")


def build_on(
    foundation: _core.Landscape, builder: Builder, extended: NDArray[np.bool_]
) -> _core.Landscape:
    """Its constraints keep their grids, as do the objectives that are not `extended`."""
    old, kept = _core.landscape_state(foundation), ~extended
    _add_terms(old, builder, extended)
    new = _core.landscape_state(builder.build())
    for name in ("tables", "coefficients"):
        given, vectors = (state[name].reshape(-1, len(kept)) for state in (old, new))
        vectors[len(vectors) - len(given) :, kept] = given[:, kept]
    new["roundings"] += old["roundings"]
    for name in _GRID_FIELDS:
        new[name][kept] = old[name][kept]
    rows = [name for name in old if name.startswith("constraint_") or name in _BOUND_FIELDS]
    rows.remove("constraint_names")
    labels = {name: old[name] for name in ("spin", "variable_kinds")}
    return _core.landscape_from_state(new | concatenated([old, new], rows) | labels)


def _add_terms(state: dict[str, Any], builder: Builder, extended: NDArray[np.bool_]) -> None:
    """They come last: as numbers again in the extended objectives, and as zeros in the others."""
    exponents = state["exponents"]
    above = state["numerators"] * 10.0 ** np.maximum(-exponents, 0) * extended
    below = state["denominators"] * 10.0 ** np.maximum(exponents, 0) * state["divisors"]
    constants = state["offsets"] / state["divisors"] * extended
    is_whole = (above == below) & (constants == 0)
    precisions = np.maximum(builder.precisions, np.where(is_whole, 0, Precision.DOUBLE))

    def numbers(name: str) -> NDArray[np.float64]:
        return np.asarray(state[name].reshape(-1, len(extended)) * above / below)

    if constants.any():
        builder.add_products(Rows.regular(np.empty((1, 0))), constants)
    scopes = Rows(np.diff(state["scope_starts"]), state["scope_variables"])
    builder.add_tables(scopes, numbers("tables"))
    products = Rows(np.diff(state["product_starts"]), state["product_literals"])
    builder.add_products(products, numbers("coefficients"))
    builder.precisions[:] = precisions
