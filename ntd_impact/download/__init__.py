"""Fetch WHO's tables into a folder. Nothing else in the package touches the network."""

from ntd_impact.download.fetching import Fetched, NoNetwork, Progress, Status, fetch
from ntd_impact.download.tables import TABLES, Table

__all__ = ["TABLES", "Fetched", "NoNetwork", "Progress", "Status", "Table", "fetch"]
