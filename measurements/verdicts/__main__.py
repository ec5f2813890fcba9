"""How often the tables' verdicts are wrong, and how often they find a real gap.

`python -m measurements.verdicts [DIR]` prints the tables of docs/statistics.md. DIR is the result
folder of `make bench-ushcn`, for the table that is made of real errors.
"""

import sys
from functools import partial
from pathlib import Path

from measurements.verdicts import folds, one_table, real_errors, sources

NULL_TABLES, POWER_TABLES = 2000, 500


def show(*heads, rows):
    print("\n| Simulated |", *(f"{head} |" for head in heads))
    print("|:--|" + "--:|" * len(heads))
    for name, shares in rows:
        print(f"| {name} |", *(f"{100 * share:.1f} % |" for share in shares), flush=True)


def rates(share, *gaps):
    return [share(NULL_TABLES), *(share(POWER_TABLES, gap) for gap in gaps)]


def against(world):
    refuted, proved = (partial(world.share_answered, answer) for answer in ("no", "yes"))
    return [*rates(refuted, 3), *rates(proved, -3)]


def over_sources(world):
    return [*rates(world.share_called_worse, 4), *rates(world.share_refuted, 4)]


if sys.argv[1:]:
    totals, counts = real_errors.errors_in(Path(sys.argv[1]))
    close = [own for own in totals if own.mean() < 1.1 * totals[0].mean()]
    tables = {"All the rows": totals, "Those within 10 % of the best MSE": close}
    shares = {k: partial(real_errors.share_called_worse, own, counts) for k, own in tables.items()}
    rows = ((name, rates(share, 0.01, 0.02)) for name, share in shares.items())
    show("False verdicts", "Power at 1 %", "Power at 2 %", rows=rows)
rows = ((name, rates(each.share_called_worse, 4, 6)) for name, each in one_table.WORLDS.items())
show("False verdicts", "Power at 4 errors", "Power at 6 errors", rows=rows)
rows = ((name, against(one_table.WORLDS[name])) for name in one_table.AGAINST)
show('False "no"', '"No" when 3 behind', 'False "yes"', '"Yes" when 3 ahead', rows=rows)
rows = ((name, rates(each.share_called_worse, 1, 2)) for name, each in folds.WORLDS.items())
show("False verdicts", "Power at noise 1", "Power at noise 2", rows=rows)
rows = ((name, over_sources(each)) for name, each in sources.WORLDS.items())
show("False verdicts", "Power at 4 errors", 'False "no"', '"No" when 4 behind', rows=rows)
