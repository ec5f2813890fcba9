"""With this folder on PYTHONPATH, every interpreter has the stand-in GPU."""

import sys

if "resource_tracker" not in " ".join(sys.orig_argv):  # which has no use for torch
    from tests.standin.access import plug_in

    plug_in()
