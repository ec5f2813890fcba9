from lightning import Callback
from lightning.pytorch.utilities import grad_norm


class GradientNorm(Callback):
    """Logs each epoch's mean gradient norm."""

    def on_before_optimizer_step(self, trainer, pl_module, optimizer) -> None:
        norm = grad_norm(pl_module, 2)["grad_2.0_norm_total"]
        pl_module.log("gradient_norm", norm, on_step=False, on_epoch=True, batch_size=1)
