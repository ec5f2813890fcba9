"""One version's side of `release`. It runs in that version's folder, and times steps on demand.

Each line of input names a case and further options. The answer is the seconds of one training step
and the model's count of parameters.
"""

import json
import sys
from functools import cache, partial

from lit_models.construction import count_parameters
from measurements.speed.shapes import PAPERS
from measurements.speed.timing import median_seconds, training_step


@cache
def prepared(request):
    name, options = json.loads(request)
    case = next(case for case in PAPERS if str(case) == name)
    model, batch = case._replace(options=case.options | options).build()
    return training_step(model, partial(model.loss, batch)), count_parameters(model)


if __name__ == "__main__":
    for line in sys.stdin:
        step, parameters = prepared(line)
        print(json.dumps([*median_seconds(step, repeats=1), parameters]), flush=True)
