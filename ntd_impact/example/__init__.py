"""A seeded, synthetic set of downloads in the publishers' layouts."""
