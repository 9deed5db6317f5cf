"""The two controllers as tables, which the exact chain and the simulator both read.

A player's mood and benchmark utility make one `Mood`. In an iteration it either plays its
benchmark resource or roams: a content player roams when it experiments, a discontent one always.
It then sees utility 0 or 1, and the table says what it becomes. `assumptions` checks a table.
"""

from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple


class Mood(IntEnum):
    C0 = 0  # content, benchmark utility 0
    C1 = 1  # content, benchmark utility 1
    H = 2  # hopeful, which implies benchmark utility 0
    W = 3  # watchful, which implies benchmark utility 1
    D = 4  # discontent; its benchmark is never used


class Reaction(NamedTuple):
    becomes: Mood
    adopts: bool = False  # the resource just played becomes the benchmark
    may_refuse: bool = False  # happens with probability `model.acceptance`, else discontent


Row = tuple[Mood, bool]  # the mood, and whether the player roamed
Rules = Mapping[Row, tuple[Reaction, Reaction]]  # the reactions to utility 0, and to utility 1
Table = dict[Row, tuple[Reaction, ...]]  # the same, once checked

C0, C1, H, W, D = Mood
CONTENT = (C0, C1)
STAYED, ROAMED = False, True

_SETTLE = Reaction(C1, adopts=True)
_ACCEPT_OR_REFUSE = Reaction(C0, adopts=True, may_refuse=True)

# The exact enumeration takes the moods in the order of these rows; this order is the quickest.
TEL_RULES: Rules = {
    (H, STAYED): (Reaction(C0), Reaction(C1)),
    (W, STAYED): (Reaction(D), Reaction(C1)),
    (D, ROAMED): (_ACCEPT_OR_REFUSE, _SETTLE),
    (C0, STAYED): (Reaction(C0), Reaction(H)),
    (C0, ROAMED): (Reaction(C0), _SETTLE),
    (C1, STAYED): (Reaction(W), Reaction(C1)),
    (C1, ROAMED): (Reaction(C1), Reaction(C1)),
}

ODL_RULES: Rules = {
    (C1, STAYED): (_ACCEPT_OR_REFUSE, _SETTLE),
    (C1, ROAMED): (_ACCEPT_OR_REFUSE, _SETTLE),
    (C0, STAYED): (Reaction(C0), _SETTLE),
    (C0, ROAMED): (_ACCEPT_OR_REFUSE, _SETTLE),
    (D, ROAMED): (_ACCEPT_OR_REFUSE, _SETTLE),
}
