"""From the user's tables, graphs, labels and starts to plain arrays: one reading, or a refusal."""
