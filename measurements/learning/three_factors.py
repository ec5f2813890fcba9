"""LatTe-Flows on 200 series that mix three factors: it must beat the floors, and be calibrated."""

import logging

import torch
from lightning import seed_everything

from measurements.speed.timing import report
from tests.factor_panel import FactorPanel
from tests.support import make, quiet_trainer

FLOORS = ("mean", "last-value", "seasonal-naive", "linear")


def scores(model, data):
    clip = 5.0 if model.trains else None  # as the runner does
    trainer = quiet_trainer(max_epochs=6, limit_val_batches=0, gradient_clip_val=clip)
    trainer.fit(model, data)
    trainer.test(model, data, verbose=False)
    return model.scores


def main():
    torch.set_num_threads(1)
    logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
    data = FactorPanel()
    floors = {name: scores(make(name, data.info, sampled=True), data)["crps"] for name in FLOORS}
    best = min(floors, key=floors.get)
    print(f"The best sampled floor is {best}, with CRPS {floors[best]:.4f}")
    for name in ("latte-realnvp", "latte-maf"):
        seed_everything(0, verbose=False)
        model = make(name, data.info, latent=3, observation_noise=True)
        found = scores(model, data)
        print(f"{name} has CRPS {found['crps']:.4f}")
        report("  CRPS", found["crps"] / floors[best], "of the best floor's", at_most=1)
        for bound in ({"at_least": 85}, {"at_most": 95}):
            report("  the 90 % interval covers", 100 * found["coverage_90"], "%", **bound)


if __name__ == "__main__":
    main()
