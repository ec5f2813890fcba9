"""Batches to predictions: one LightningModule a file, over the shared bases."""
