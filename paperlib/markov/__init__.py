"""A chain and its solvers, from a matrix, a start and a goal. They stand in for Section IV."""

from .chain import Chain
from .elimination import Floats, Integers
