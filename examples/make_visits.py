"""Writes visits.csv: generated vital signs of 120 stays. No real patient is in it."""

from pathlib import Path

import numpy as np
import pandas as pd

# For each channel: its usual value, its rise with illness, its noise, and how often it is taken.
CHANNELS = {
    "heart_rate": (80, 11, 3, 0.9),
    "systolic": (122, -9, 4, 0.7),
    "temperature": (37.0, 0.5, 0.15, 0.5),
    "lactate": (2.5, 0.5, 0.15, 0.2),
}


def stay(number: int, rng: np.random.Generator) -> pd.DataFrame:
    """One stay, in which illness drifts and has a daily rhythm."""
    minutes = np.cumsum(rng.integers(4, 25, rng.integers(40, 56))) * 5
    drift = rng.normal()
    illness = rng.normal(0, 0.6) + drift * minutes / 3000 + 0.4 * np.sin(minutes * np.pi / 720)
    admitted = pd.Timestamp("2024-01-01") + pd.Timedelta(days=rng.integers(360))
    times = (admitted + pd.to_timedelta(minutes, "min")).strftime("%Y-%m-%d %H:%M")
    rows = pd.DataFrame({"patient_id": f"{number:03}", "time": times})
    for name, (usual, rise, noise, share) in CHANNELS.items():
        values = (usual + rise * illness + rng.normal(0, noise, len(rows))).round(int(noise < 1))
        rows[name] = np.where(rng.random(len(rows)) < share, values, np.nan)
    rows["outcome"] = "readmitted" if drift + rng.normal(0, 0.4) > 0.3 else "home"
    return rows.dropna(subset=list(CHANNELS), how="all")


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    visits = pd.concat([stay(number, generator) for number in range(1, 121)])
    visits.to_csv(Path(__file__).with_name("visits.csv"), index=False, float_format="%g")
