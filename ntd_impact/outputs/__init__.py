"""Files out: the tables, the templates, and saving them so that nothing is lost."""
