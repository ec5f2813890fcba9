"""Models with continuous latent states, trained on an evidence lower bound."""
