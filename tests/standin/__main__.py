"""`python -m tests.standin` prints the counts of a step. `--update` stores them in counts.json."""

import sys

from tests.standin import access

if __name__ == "__main__":
    if reason := access.why_unavailable():
        sys.exit(reason)
    access.plug_in()

    from tests.standin import counts

    counts.show(update="--update" in sys.argv)
