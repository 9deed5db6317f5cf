"""Random models for the property tests."""

from hypothesis import strategies as st

import paperlib as pl


@st.composite
def models(draw, max_players, least_log_p):
    players = draw(st.integers(2, max_players))
    setting = players, players + draw(st.integers(0, 3)), 10 ** draw(st.floats(least_log_p, -0.3))
    if draw(st.booleans()):
        return pl.TEL(*setting)
    return pl.ODL(*setting, c=draw(st.none() | st.floats(2, 12)))
