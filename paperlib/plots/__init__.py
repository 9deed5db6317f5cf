"""The notebooks' figures. Each function takes the numbers to plot and returns a figure."""

from .curves import against_experiment, against_players, share_error_scales, state_counts
from .diagrams import arrows_between, links_between_sets, partition_links, state_sets
from .labelled import labelled_curves, welfare_over_time, with_yardsticks
from .networks import network
from .page import Page
from .runs import runs
from .saving import save
