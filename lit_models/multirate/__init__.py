"""Models of series whose channels are sampled at different rates."""
