"""The names of data sets. Nothing is imported until it is used."""

import re
from typing import Any

# A name maps to a class, or to a class and the options that make it that variant.
DATA: dict[str, str | tuple[str, dict[str, Any]]] = {
    "ushcn": "datamodules.ushcn.forecast:USHCN",
    "physionet": "datamodules.physionet.mortality:PhysioNet",
    "physionet-forecast": "datamodules.physionet.forecast:PhysioNetForecast",
    "uea": "datamodules.uea.archive:UEA",
    "lsst": "datamodules.uea.lsst:LSST",
    "activity": "datamodules.activity:Activity",
    "simulation": "datamodules.simulation.regression:Simulation",
    "mimic3-mortality": "datamodules.mimic3.outcomes:Mortality",
    "mimic3-decompensation": "datamodules.mimic3.outcomes:Decompensation",
    "mimic3-los": "datamodules.mimic3.outcomes:LengthOfStay",
    "mimic3-phenotype": "datamodules.mimic3.outcomes:Phenotype",
    "mimic3-forecast": "datamodules.mimic3.forecast:Forecast",
    "mimic3-multirate": "datamodules.mimic3.multirate:Multirate",
    "kddcup": "datamodules.kddcup.forecast:KDDCup",
    "ushcn-multirate": "datamodules.ushcn.multirate:MultiRateUSHCN",
    "exchange": ("datamodules.panels.gluonts:GluonTSPanel", {"panel": "exchange"}),
    "solar": ("datamodules.panels.gluonts:GluonTSPanel", {"panel": "solar"}),
    "electricity": ("datamodules.panels.gluonts:GluonTSPanel", {"panel": "electricity"}),
    "traffic": ("datamodules.panels.gluonts:GluonTSPanel", {"panel": "traffic"}),
    "taxi": ("datamodules.panels.gluonts:GluonTSPanel", {"panel": "taxi"}),
    "wiki": ("datamodules.panels.gluonts:GluonTSPanel", {"panel": "wiki"}),
    "kddcup-panel": "datamodules.kddcup.panel:KDDCupPanel",
    "ushcn-sporadic": "datamodules.ushcn.sporadic:SporadicUSHCN",
    "mimic3-sporadic": "datamodules.mimic_sporadic.source:SporadicMimic3",
    "mimic4-sporadic": "datamodules.mimic_sporadic.source:SporadicMimic4",
    "physionet2019": "datamodules.physionet.sepsis:Sepsis",
    "time-imm": "datamodules.time_imm.source:TimeIMM",
    "synthetic": "datamodules.synthetic:Synthetic",
}

# What reads a user's own file, which it is given as `path`.
TABLE = "datamodules.table.source:Table"


def shown_name(name: str) -> str:
    """What to call some data. A DataFrame reaches a run as a file with a meaningless path."""
    cached = re.search(r"/frames/frame-(\w{8})\w{8}\.parquet$", name)
    return f"DataFrame {cached[1]}" if cached else name
