"""Choosing p for a target stability."""

from .. import checks
from ..methods import true_method
from ..models import Model
from ..reduced.trust import MOST_CROWDING
from ..simulation.streams import DEFAULT_BUDGET
from .scan import HIGHEST
from .simulated import SimulatedSearch
from .solved import on_a_chain

_ALLOWED_MISS = 0.1  # as a share of the lesser of α and 1 - α


def tune(
    algorithm: type[Model],
    players: int,
    resources: int,
    stability: float,
    *,
    chain: str = "auto",
    min_experiment: float = 1e-12,
    seed: checks.Seed = 0,
    budget: int = DEFAULT_BUDGET,
    **parameters: float,
) -> Model:
    """The model whose α just reaches a target: at a slightly larger p it does not, or p is 0.99.

    By default its true α misses the target by at most a tenth of min(target, 1 - target). The
    search scans p by decades, so it can miss a peak of α. Where N is far above K, TEL has one near
    p = 0.95, and so a far larger p may reach the target too.

    Parameters
    ----------
    algorithm : type
        The class `TEL` or `ODL`.
    players, resources : int
        K and N of the paper's game.
    stability : float
        The target for α. If no p that was tried reaches it, a `ValueError` gives the best α found.
    chain : "auto", "exact" or "reduced"
        "auto" takes the exact one where that is quick, else the reduced one where that is within
        10%, and else simulates, with a slow exact chain to stand in. "reduced" gives the paper's
        answer, however far off.
    min_experiment : float
        The least p to try.
    seed, budget
        For the simulations, as in `simulate_stability`. If they cannot find or confirm a p,
        `BudgetExceeded` is raised.
    **parameters
        For the model, such as ODL's `c`.

    Returns
    -------
    Model

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.tune(pl.TEL, players=8, resources=10, stability=0.99).experiment, 5)
    0.00144
    """
    if not (isinstance(algorithm, type) and issubclass(algorithm, Model)):
        raise TypeError(f"algorithm must be the class TEL or ODL, got {algorithm!r}")
    if hasattr(players, "played_by"):
        raise TypeError("players must be a number: tune takes the paper's game only; use sweep")
    stability = checks.probability("stability", stability)
    lowest = checks.probability("min_experiment", min_experiment)
    if lowest > HIGHEST:
        raise ValueError(f"min_experiment must be at most {HIGHEST}, got {lowest}")
    checks.one_of("chain", chain, ("auto", "exact", "reduced"))
    seed = checks.seed(seed)
    budget = checks.whole_number("budget", budget, 1)

    def model_at(p: float) -> Model:
        return algorithm(players, resources, p, **parameters)

    edge = max(MOST_CROWDING / model_at(lowest).players ** 2, lowest)  # of a reduced chain's trust
    method = true_method(model_at(edge), _ALLOWED_MISS) if chain == "auto" else chain
    if method == "exact" or chain == "reduced":
        return model_at(on_a_chain(method, model_at, stability, lowest, HIGHEST))
    if method == "reduced":
        p = on_a_chain(method, model_at, stability, lowest, edge)
        if p < edge:
            return model_at(p)
    return model_at(SimulatedSearch(model_at, stability, seed, budget).find(lowest, edge))
