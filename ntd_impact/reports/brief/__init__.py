"""One page and one slide on a company, a drug, a country or the world."""
