"""WHO's Global Health Estimates: the service's table, and the country workbook or one of its sheets."""

LAYOUT = "WHO's Global Health Estimates"
