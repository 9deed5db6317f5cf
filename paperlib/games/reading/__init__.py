"""From the user's tables, graphs, labels and starts to plain arrays, with every warning."""
