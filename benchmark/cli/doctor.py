"""The command that checks a machine."""

from typing import Annotated

from typer import Option, Typer

from benchmark.cli import shared as on

commands = Typer()


@commands.command()
def doctor(
    strategies: Annotated[str, Option(metavar="A,B", help="To try.")] = "ddp,fsdp,ddp_spawn",
    timeout: Annotated[float, Option(min=0.001, help="Seconds for each check.")] = 180,
) -> None:
    """Describe this machine, and check each device, strategy and precision against its CPU."""
    from benchmark.sweep.processes import start_fork_server

    start_fork_server()  # it loads torch while this process does

    from benchmark.sweep.doctor import description, findings
    from benchmark.sweep.gpus import usable_gpus

    print("\n".join(description()), end="\n\n", flush=True)
    faults = 0
    for finding in findings(strategies.replace(",", " ").split(), timeout):
        print(finding, flush=True)
        faults += finding.fault is not None
    print(f"\n{faults} of the checks failed." if faults else "\nEvery check passed.")
    if problem := usable_gpus().problem:
        print(problem)
    on.fail_if(faults > 0 or problem is not None)
