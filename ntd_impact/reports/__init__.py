"""Pages and workbooks for readers outside the team: the overview, the company reports and the comparison."""
