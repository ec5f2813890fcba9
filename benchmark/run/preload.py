"""What the fork server imports, once for all the runs that are forked from it."""

import atexit
import gc
import os
from importlib import import_module

gc.disable()  # imports leave little garbage, and looking for it takes a third of their time
import_module("benchmark.run.training")
import_module("benchmark.planning.code.ours").shared_digest()  # which each run checks
import_module("torch._dynamo")  # the optimisers would on first use, which takes over a second
gc.freeze()  # or a run's first full collection would copy every page that it shares
gc.enable()
atexit.register(os._exit, 0)  # whoever reads the sweep's output waits for the server to end
