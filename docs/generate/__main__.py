"""`python -m docs.generate [DIR...]` records these result folders, and rewrites the pages."""

import sys
from pathlib import Path

from docs.generate import models, results

for folder in sys.argv[1:]:
    results.record(Path(folder))
for source in (models, results):
    source.PAGE.write_text(source.page(), "utf-8")
