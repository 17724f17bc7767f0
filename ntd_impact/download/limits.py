"""How long a download waits, and how much it takes. docs/commands.md states these."""

from ntd_impact.sources.tables.limits import MEGABYTE

CONNECT_SECONDS = 4.0
SILENCE_SECONDS = 60.0
REPLY_SECONDS = 180.0  # for a whole reply, however steadily it trickles
PAUSES = (1.0, 3.0, 9.0)  # seconds before each further try
LONGEST_PAUSE = 30.0  # that a server may ask for
REDIRECTS = 5
REPLY_BYTES = 20 * MEGABYTE
TABLE_BYTES = 200 * MEGABYTE
PAGES = 200  # a table
