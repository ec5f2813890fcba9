"""One version's side of `kernels`. It is given cases and their options, and prints their counts."""

import json
import sys

from tests.standin import access

if __name__ == "__main__":
    access.plug_in()  # before anything loads torch

    from measurements.speed.shapes import AGAINST_RELEASE
    from tests.standin.counts import of_step

    counts = []
    for position, options in json.loads(sys.argv[1]):
        case = AGAINST_RELEASE[position]
        kernels, waits = of_step(*case._replace(options=case.options | options).build())
        counts.append([kernels, sum(waits.values())])
    print(json.dumps(counts))
