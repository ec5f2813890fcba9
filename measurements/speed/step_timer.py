"""One version's side of `no_slower`. It runs in that version's folder, and times steps on demand.

Each line of input names a case, and is answered by the seconds of one training step.
"""

import sys
from functools import cache, partial

from measurements.speed.shapes import PAPERS
from measurements.speed.timing import median_seconds, training_step


@cache
def prepared(name):
    model, batch = next(case for case in PAPERS if str(case) == name).build()
    return training_step(model, partial(model.loss, batch))


if __name__ == "__main__":
    for line in sys.stdin:
        print(*median_seconds(prepared(line.strip()), repeats=1), flush=True)
