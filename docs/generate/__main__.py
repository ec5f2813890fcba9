"""`python -m docs.generate [DIR...]` rewrites the pages.

Each DIR is the result folder of the experiment of its name. Its runs go into the docs' rows and the
shipped reference first, in place of those of the same models in the same tables.
"""

import sys
from pathlib import Path

from docs.generate import models, results

for folder in sys.argv[1:]:
    results.record(Path(folder))
for source in (models, results):
    source.PAGE.write_text(source.page(), "utf-8")
