"""One iteration of any game, the loops over it, and what is estimated from the runs."""
