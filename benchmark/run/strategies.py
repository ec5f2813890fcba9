"""From a strategy's name to Lightning's strategy."""

from lightning.pytorch.strategies import ModelParallelStrategy, Strategy, StrategyRegistry

from benchmark.store.cell import SINGLE, Settings


def strategy_for(settings: Settings) -> str | Strategy:
    """What to give `Trainer(strategy=...)`."""
    if settings.strategy == "fsdp":
        # FSDPStrategy refuses CPUs. This one gives a mesh, over which the model shards itself.
        return ModelParallelStrategy(
            data_parallel_size=settings.devices * settings.nodes,
            tensor_parallel_size=1,
            save_distributed_checkpoint=False,
        )
    return "auto" if settings.strategy == SINGLE else settings.strategy


def launches_its_own_processes(settings: Settings) -> bool:
    """Whether Lightning starts the ranks, as under `ddp_spawn`."""
    arguments = (
        StrategyRegistry[settings.strategy]["init_params"] if settings.strategy != SINGLE else {}
    )
    return arguments.get("start_method", "popen") != "popen"
