"""Limits and defaults that several parts share. This loads no library, so that --help can show them."""

FIRST_YEAR, LAST_YEAR = 1900, 2100

# The share of people that a round of trachoma treatment reaches. All four models' papers take the same.
ROUND_COVERAGE = 0.8

# The control delay's, from Blumberg et al.
DELAY_EFFICACY = 0.875
INFECTION_YEARS = 0.5
YEARS_BETWEEN_ROUNDS = 1.0
PROGRAM_DELAY = 1.0  # years

SEASON_EFFICACY = 0.95  # from Lee et al.
FORECAST_CONFIDENCE = 0.8  # the chance at which a strategy counts as getting there
FORECAST_TARGET_YEAR = 2030
DRAWS = 10_000  # for an interval, unless a user asks for others
