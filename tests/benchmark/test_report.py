import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import torch
from sklearn.calibration import calibration_curve
from sklearn.metrics import average_precision_score, roc_auc_score

from benchmark.analysis.leaderboard import leaderboards
from benchmark.predictions.load_run import model_of
from benchmark.report import comparisons, coverage, labels, overall, series, standings, workings
from benchmark.store.collection import collect
from datamodules.finding import Locator
from lit_models.workings import Codes
from tests.benchmark import browser
from tests.benchmark.command import FAULTY, QUICK, edit_result, imtsbench, rows, succeed
from tests.benchmark.wandb_records import read_runs
from tests.datamodules.mimic3.tables import ward
from tests.support import first_batch, synthetic

NOWHERE = Locator(None, offline=True)
HOSTILE = '_<img src=x onerror="window.ran=1"></pre>$\\oops$'


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    sweep = "--sweep data.missing_rate=0,0.5"
    succeed(f"{QUICK} --models linear,dgm2-l --seeds 0,1 {sweep} --out {folder}")
    return folder


def boards(folder):
    return leaderboards(collect([folder]))


def titles(page):
    return re.findall(r'<img src="data:image/png;base64,[^"]+" alt="([^"]*)"', page.read_text())


def test_the_page_in_a_browser(tmp_path):
    out = tmp_path / "out"
    imtsbench(f"{QUICK} --models linear,mean,last-value,gru,lstm,{FAULTY}:IsKilled --out {out}")
    shutil.rmtree(next(out.glob("*lstm*")))
    for path in (*out.glob("*gru*/result.json"), *out.glob("*killed*/result.json")):
        edit_result(path, lambda result: result["cell"]["settings"].update(model=HOSTILE))
    page = Path(succeed("report --wandb disabled", out).out.strip())
    assert page == out / "report.html"
    seen = browser.evaluate(
        page,
        """
        const table = document.querySelector("table"), orders = [];
        for (const column of [2, 2, 0]) {
            table.rows[0].cells[column].querySelector("button").click();
            orders.push([...table.tBodies[0].rows].map((row) => row.cells[0].textContent.slice(2)));
        }
        document.body.style.width = "320px";
        return {
            orders, ran: window.ran ?? 0, header: document.querySelector("header").innerText,
            widths: [...document.images].map((image) => image.naturalWidth),
            fetched: performance.getEntriesByType("resource").length,
            overflow: document.body.scrollWidth - document.body.clientWidth,
        };
        """,
        tmp_path,
    )
    done = sorted((row["mse"], row["model"]) for row in rows(out) if row["status"] == "done")
    ascending, descending, by_name = seen["orders"]
    assert [name.removesuffix(" (floor)") for name in ascending] == [name for _, name in done]
    assert descending == ascending[::-1] and by_name == sorted(ascending)
    assert "A floor wins: no model beats linear." in seen["header"]
    assert f"Failed synthetic {HOSTILE} seed 0: a process was ended" in seen["header"]
    assert "Missing synthetic lstm seed 0" in seen["header"]
    assert len(seen["widths"]) == len(list(out.glob("report/*.png"))) == 4 and all(seen["widths"])
    assert (seen["ran"], seen["fetched"], seen["overflow"]) == (0, 0, 0)


def test_the_figures_hold_the_results(swept):
    found = boards(swept)
    (against,), (ranked,) = comparisons.swept_options(found), overall.mean_ranks(found)
    table = [(r["model"], r["data.missing_rate"], r["mse"]) for r in rows(swept)]
    means = {
        model: [np.mean([v for *key, v in table if key == [model, rate]]) for rate in (0, 0.5)]
        for model in ("linear", "dgm2-l")
    }
    drawn = sorted(bars[0].get_ydata().tolist() for bars in against.canvas.axes[0].containers)
    assert np.allclose(drawn, sorted(means.values()))
    assert (np.less(means["linear"], means["dgm2-l"])).all()
    assert ranked.canvas.axes[0].lines[-1].get_xdata().tolist() == [1, 2]
    assert ranked.canvas.axes[0].get_yticklabels()[0].get_text() == "linear (floor)"
    (curves,) = standings.learning_curves(found[0])
    curve = found[0].standings[1].runs[0].folder.curve()
    assert list(curves.canvas.axes[0].lines[0].get_ydata()) == [each["val_mse"] for each in curve]


def test_the_bands_are_the_quantiles_of_the_paths_in_the_datas_units(swept):
    board = next(each for each in boards(swept) if "missing_rate=0.5" not in each.title)
    forecasts, clusters = series.single_series(board, NOWHERE, allowed=False)
    assert clusters.title == "The clusters of dgm2-l"
    data = synthetic(series=103)
    batch, scaler = data.splits.test.batch(np.array([10])), data.info.scaler
    model = model_of(board.standings[1].first_seed)
    paths = model(batch.series, batch.query).samples.detach()[:, 0, :, 0].numpy()
    paths = paths * scaler.scale[0] + scaler.center[0]
    point, sampled = forecasts.canvas.axes[:2]
    assert not point.collections
    for band, (low, high) in zip(sampled.collections, [(25, 75), (5, 95)], strict=True):
        edge = np.unique(band.get_paths()[0].vertices[:, 1])
        assert np.allclose(edge, np.unique(np.percentile(paths, [low, high], axis=0)), atol=1e-5)


def test_a_sweep_ends_with_its_report_and_the_papers_figures(tmp_path):
    models = "mr-dmm,mr-hdmm,latte-realnvp --set model.samples=5"
    printed = succeed(f"{QUICK} --models {models} --report --out {tmp_path}").out
    assert printed.splitlines()[-1] == str(tmp_path / "report.html")
    drawn = set(titles(tmp_path / "report.html"))
    assert {"The switches of mr-hdmm", "The latent space of latte-realnvp", "Forecasts"} < drawn
    assert "The switches of mr-dmm" not in drawn
    assert len(list(tmp_path.glob("report/*.pdf"))) == len(drawn)


def test_the_clusters_are_drawn_for_inputs_and_for_forecasts(swept):
    figures = series.single_series(boards(swept)[0], NOWHERE, allowed=False)
    (drawn,) = (each.canvas for each in figures if "clusters" in each.title)
    assert [axes.get_title() for axes in drawn.axes] == ["inputs", "forecasts"]
    assert all(len(axes.collections[0].get_offsets()) > 50 for axes in drawn.axes)


def test_the_codes_are_coloured_by_series_and_by_a_static_value():
    data = synthetic(static=True, series=40)
    batch = first_batch(data)
    codes = Codes(torch.randn(*batch.series.times.shape, 3))
    _, by_series, by_static, *_ = workings.draw(codes, "latte", batch, data).canvas.axes
    of_row = batch.series.valid.nonzero()[:, 0]
    assert by_series.collections[0].get_array().tolist() == of_row.tolist()
    assert by_static.collections[0].get_array().tolist() == batch.series.static[of_row, 0].tolist()


def test_the_curves_have_scikit_learns_areas():
    rng = np.random.default_rng(0)
    chance = rng.random(4000).astype(np.float32)
    truth = (rng.random(4000) < chance**2).astype(np.int8)
    found = labels.curves(np.stack([1 - chance, chance], 1), np.stack([1 - truth, truth], 1))
    area = np.trapezoid(found.true_positives, labels.GRID)
    assert area == pytest.approx(roc_auc_score(truth, chance), abs=0.002)
    assert found.precision.mean() == pytest.approx(average_precision_score(truth, chance), abs=0.01)
    assert not len(labels.curves(chance[:9, None], truth[:9, None]).observed)


def test_the_calibration_of_a_rare_outcome_has_all_its_bins():
    rng = np.random.default_rng(0)
    chance = rng.beta(2, 38, 4000)  # 5 % on average, and seldom over 0.2
    truth = (rng.random(4000) < chance).astype(np.int8)
    found = labels.curves(chance[:, None], truth[:, None])
    expected = calibration_curve(truth, chance, n_bins=10, strategy="quantile")
    assert len(found.observed) == 10 and np.allclose((found.observed, found.predicted), expected)


def test_the_calibration_of_intervals_is_drawn_for_distributions(swept):
    board = boards(swept)[0]
    (figure,) = coverage.interval_coverage(board)
    curve, _ = figure.canvas.axes[0].lines
    drawn = dict(curve.get_xydata())
    assert list(drawn) == list(range(10, 100, 10))
    assert drawn[90] == pytest.approx(100 * board.standings[1].spread("coverage_90").mean)


def test_a_sweeps_figure_has_the_default_value_and_whole_names(tmp_path):
    line = f"{QUICK} --models gru --set model.learning_rate=0.01234567 --out {tmp_path}"
    succeed(f"{line} --set model.weight_decay=0.0001234567")
    succeed(f"{line} --sweep model.hidden=4,8 --sweep model.weight_decay=0.0001234567,0.002")
    figure = next(f for f in comparisons.swept_options(boards(tmp_path)) if "hidden" in f.title)
    widths = [bars[0].get_xdata().tolist() for bars in figure.canvas.axes[0].containers]
    assert sorted(widths) == [[4, 8], [4, 8, 32]]
    names = sorted(text.get_text() for text in figure.canvas.legends[0].get_texts())
    assert names == ["gru weight_decay=0.0001234567", "gru weight_decay=0.002"]


def test_a_model_has_one_colour_whatever_its_rank(swept):
    def colours(found):
        (figure,) = comparisons.swept_options(found)
        (key,) = figure.canvas.legends
        return {
            t.get_text(): h.get_color() for t, h in zip(key.texts, key.get_lines(), strict=True)
        }

    found = boards(swept)
    upside_down = [replace(board, standings=board.standings[::-1]) for board in found]
    assert colours(upside_down) == colours(found)


def test_patients_series_are_drawn_only_on_request_and_never_sent(tmp_path):
    ward().write(tmp_path / "data")
    out, where = tmp_path / "out", f"--data-dir {tmp_path / 'data'}"
    succeed(f"run --data mimic3-forecast --models mean --report {where} --out {out}")
    page = out / "report.html"
    assert titles(page) == ["Score against training cost"] and "may be private" in page.read_text()
    succeed(f"report {out} --show-series {where}")
    assert titles(page) == ["Score against training cost", "Forecasts"]
    runs = read_runs(out / "report")
    assert [run.header.job_type for run in runs] == ["report"] * 2
    sent = {path.read_bytes() for path in out.glob("report/wandb/*/files/**/*.png")}
    assert sent == {next(out.glob("report/*cost.png")).read_bytes()}


@pytest.mark.parametrize("name", ["best.ckpt", "curve.json"])
def test_a_damaged_file_costs_its_own_figure_alone(swept, tmp_path, name):
    run = shutil.copytree(next(swept.glob("*dgm2*")), tmp_path / "run")
    (run / name).write_text("damaged")
    succeed("report --wandb disabled", tmp_path)
    assert str(run / name) in (tmp_path / "report.html").read_text()
    assert "Score against training cost" in titles(tmp_path / "report.html")


@pytest.mark.parametrize("page", ["report.pdf", "/dev/null/report.html"])
def test_a_page_that_cannot_be_written_is_named(swept, tmp_path, page):
    status, _, err = imtsbench("report", swept, "--out", tmp_path / page)
    assert status == 2 and page in err
