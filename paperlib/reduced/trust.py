"""When a reduced chain can be trusted: the rule that the audit notebook finds and checks."""

import math

from ..models import ODL, TEL, Model, papers_rule, require_model

MOST_CROWDING = 0.4  # K²p, up to which TEL's chain is good to 10%


def reduced_error_bound(model: Model) -> float:
    """The relative error to allow in a reduced chain's hitting time, α and 1 - α.

    Parameters
    ----------
    model
        A model of the paper's game.

    Returns
    -------
    float
        0.01, 0.1 or infinity: a rule of thumb from measured errors, not a theorem. We have
        measured none for a rule of your own, so that gets infinity.

    Examples
    --------
    >>> import paperlib as pl
    >>> pl.reduced_error_bound(pl.TEL(5, 7, 1e-3))
    0.01
    """
    require_model(model, "a reduced chain")
    p = model.experiment
    if papers_rule(model) is TEL:
        crowding = round(model.players**2 * p, 12)
        return 0.01 if crowding <= 0.04 else 0.1 if crowding <= MOST_CROWDING else math.inf
    if papers_rule(model) is ODL and model.players == 2 and model.acceptance_exponent == 1 / 2:
        return 0.01 if p <= 0.01 else 0.1 if p <= 0.1 else math.inf
    return math.inf
