"""A real Slurm, on loopback in namespaces of its own."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import psutil
import pytest

from tests.benchmark.command import wait_until

PROGRAMS = ("unshare", "nsenter", "ip", "munged", "slurmctld", "slurmd", "sbatch")
UNSHARE = ["unshare", "--net", "--uts", "--pid", "--mount-proc", "--fork", "--kill-child"]


class Cluster:
    def __init__(self, first_process, environment):
        self.enter = [
            "nsenter",
            f"--target={first_process.pid}",
            "--net",
            "--uts",
            "--pid",
            "--mount",
        ]
        self.environment = environment

    def start(self, line, **variables):
        """Start a command as a user of the cluster would."""
        return psutil.Popen(
            [*self.enter, "timeout", "900", *shlex.split(line)],
            env=self.environment | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, line, **variables):
        """Run a command that must succeed, and give its output and its messages."""
        process = self.start(line, **variables)
        out, err = process.communicate()
        assert process.returncode == 0, err + out
        return out, err

    def jobs(self, fields, states="all"):
        """These fields of `squeue`, for each job that a sweep has submitted."""
        listing = self.run(f"squeue --noheader --array -n imtsbench -t {states} -o '{fields}'")[0]
        return sorted(listing.splitlines())


@pytest.fixture
def slurm(tmp_path_factory):
    if absent := [name for name in PROGRAMS if not shutil.which(name)]:
        pytest.skip(f"a real Slurm needs {', '.join(absent)}")
    if os.getuid() or subprocess.call([*UNSHARE, "true"], stderr=subprocess.DEVNULL):
        pytest.skip("Slurm is only started by root, in namespaces of its own")
    folder = tmp_path_factory.mktemp("slurm")
    foreign = ("SLURM", "SBATCH_", "SRUN_")  # of a cluster that the tests themselves run on
    environment = {k: v for k, v in os.environ.items() if not k.startswith(foreign)}
    environment["SLURM_CONF"] = str(folder / "slurm.conf")
    with (folder / "daemons.log").open("w") as log:
        command = [*UNSHARE, "bash", Path(__file__).with_name("daemons.sh"), folder]
        daemons = psutil.Popen(command, env=environment, stdout=log, stderr=log)
    try:
        wait_until(lambda: (folder / "n2.pid").exists() or daemons.poll() is not None)
        assert daemons.poll() is None, (folder / "daemons.log").read_text()
        cluster = Cluster(daemons.children()[0], environment)
        wait_until(lambda: cluster.run("sinfo -h -N -p main -o %T")[0].split() == ["idle"] * 2)
        yield cluster
    finally:
        daemons.kill()
        daemons.wait()
