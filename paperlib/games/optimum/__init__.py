"""The best plan of a graph: quick plans and bounds, and the search that closes their gap."""
