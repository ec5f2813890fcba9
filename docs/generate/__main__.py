"""`python -m docs.generate [DIR...]` rewrites the generated parts of the manual, and of `list`.

Each DIR is the result folder of the experiment of its name, whose models' rows it replaces first.
"""

import sys
from pathlib import Path

from benchmark.cli import listing
from docs.generate import findings, models, recording, results

for folder in sys.argv[1:]:
    recording.record(Path(folder))
for source in (findings, models, results):
    source.PAGE.write_text(source.page(), "utf-8")
listing.store()
