"""A RECONSTRUCTION of the baseline for TEL that the paper calls model 1.

The paper takes it from Rose, Perlaza, Le Martret and Debbah (2014) without printing it, and we
have not seen that article. These formulas take G = 0 and leave out power levels:

    T(k)    = (N / p) Σ_{j=k}^{K-1} 1 / ((K - j)(N - j))        hitting time = T(0)
    leave   = K (K - 1)² p² / N²
    land(k) = (N - K + k) / N^k · (K - 1)! / (K - k)!           k = 1 ... K
    back    = Σ_k land(k) T(k) + (N - K + 1) / N                α = 1 / (1 + leave · back)
"""

import numpy as np

from . import checks, limits
from .markov import Floats
from .models import TEL, Model, require_model

MAX_PLAYERS = 10**7  # for their memory


def rose_hitting_time(model: Model) -> float:
    """The hitting time of the Rose baseline, which is our reconstruction.

    Parameters
    ----------
    model : TEL
        On the paper's game.

    Returns
    -------
    float

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.rose_hitting_time(pl.TEL(2, 2, 0.01)))
    250
    """
    require_tel(model)
    return float(_times_to_goal(model)[0])


def rose_stability(model: Model) -> float:
    """α of the Rose baseline, which is our reconstruction.

    Parameters
    ----------
    model : TEL
        On the paper's game.

    Returns
    -------
    float

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.rose_stability(pl.TEL(2, 2, 0.01)), 3)
    0.995
    """
    return 1 / (1 + rose_odds_away(model))


def rose_odds_away(model: Model) -> float:
    """(1 - α) / α."""
    require_tel(model)
    K, N, p = model.players, float(model.resources), model.experiment
    k = np.arange(1, K + 1)
    land = (N - K + k) / N * np.cumprod(np.where(k == 1, 1, (K - k + 1) / N))
    back = land @ _times_to_goal(model)[1:] + (N - K + 1) / N
    return float(K * (K - 1) ** 2 * p**2 / N**2 * back)


def require_tel(model: Model) -> None:
    require_model(model, "the Rose baseline")
    checks.whole_number("players", model.players, 2, MAX_PLAYERS)
    tel = TEL(model.players, model.resources, model.experiment)
    if (getattr(model, "rules", None), model.acceptance) != (tel.rules, tel.acceptance):
        raise TypeError(
            f"model must be a TEL model for the Rose baseline, with TEL's own rules and "
            f"acceptance, got {model!r}; use exact_chain or the simulators"
        )


limits.REQUIREMENTS["rose_reconstruction"] = require_tel


def _times_to_goal(model: Model) -> Floats:
    K, N, j = model.players, float(model.resources), np.arange(model.players)
    steps = N / model.experiment / ((K - j) * (N - j))
    return np.append(np.cumsum(steps[::-1])[::-1], 0)
