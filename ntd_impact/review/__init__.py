"""Questions about a result: what looks wrong, how a score came about, and whether a sheet agrees."""
