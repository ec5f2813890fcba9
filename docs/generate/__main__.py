"""`python -m docs.generate` rewrites the generated parts of the manual, and of `list`."""

from benchmark.cli import listing
from docs.generate import figures, models, pages

models.PAGE.write_text(models.page(), "utf-8")
for path in pages.PAGES:
    path.write_text(pages.filled(path), "utf-8")
figures.save()
listing.store()
