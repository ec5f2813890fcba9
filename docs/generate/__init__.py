"""The parts of the manual that are made from the registry and from recorded results."""
