"""The true chain of a rule on a small game, and its states."""
