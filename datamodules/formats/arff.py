r"""Weka's ARFF, as the UEA and UCR archives use it.

A relational row is one quoted text, whose channels are separated by a literal `\n`, and then the
label. A row without that quoting is a single channel. Short series are padded with `?`.
"""

import re

from datamodules.errors import InputError
from datamodules.formats.cases import Cases, Listing, content_lines

_LAST_ATTRIBUTE = re.compile(r"@attribute\s.*?(?:\{(.*)\}|\s(?:numeric|real|integer))", re.I)
_RELATIONAL_ROW = re.compile(rb"""(['"])(.*?)\1\s*,(.*)""")
_LABEL = re.compile(r"""\s*('[^']*'|"[^"]*"|[^,]+)\s*(?:,|$)""")


def parse(content: bytes, source: str) -> Cases:
    """The cases of a file. The last attribute is the class, or the target if it is numeric."""
    tags, lines = content_lines(content, source)
    attributes = [tag for tag in tags if tag[1].lower().startswith("@attribute")]
    number, declaration = (attributes or tags)[-1]
    if (last := _LAST_ATTRIBUTE.fullmatch(declaration)) is None:
        raise InputError(
            f"{source}, line {number}: expected the last @attribute to be the label, with its "
            "classes in braces, or numeric."
        )
    classes = None
    if last[1] is not None:
        classes = [name.strip().strip("'\"") for name in _LABEL.findall(last[1])]

    relational = any(line.lower().endswith("relational") for _, line in attributes)
    listing = Listing(source, None)
    for number, line in lines:
        if not relational:
            values, _, label = line.rpartition(b",")
        elif row := _RELATIONAL_ROW.fullmatch(line):
            values, label = row[2].removesuffix(rb"\n"), row[3]
        else:
            raise InputError(
                f"{source}, line {number}: expected the channels in quotes, a comma and the label."
            )
        listing.add(number, values.split(rb"\n"), label.strip().strip(b"'\""))
    labels = listing.labels(classes)
    return Cases(listing.on_grid(equal=False), labels, tuple(classes or ()), regular=True)
