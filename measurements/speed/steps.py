"""A training step of each family against its plain form. Give names to time only those."""

import sys
from functools import partial

import torch

from lit_models.layers.grid import continued, upsampled
from lit_models.layers.losses import supervised_loss
from lit_models.layers.sequences import values_and_mask
from measurements.speed import shapes
from measurements.speed.shapes import Case, Stays
from measurements.speed.timing import median_seconds, report, training_step
from tests.plain import channel_lstm, continuous, dgm2, dmm, gru_d, latte, mr_hdmm
from tests.plain import multiscale_rnns as multiscale


def encoded_by(encode):
    """The loss of an encoder whose states come from `encode(model, series)`."""

    def loss(model, batch):
        outputs = model.read_out(encode(model, batch.series), batch.series, batch.query)
        return supervised_loss(outputs, batch.target, model.info.task, logits=True)

    return loss


def over_union(name):
    def encode(model, series):
        form = continuous.FORMS[name](model)
        return form.output(continuous.over_union(model, form, series)[1])

    return encoded_by(encode)


def filled(model, series):
    return values_and_mask(series._replace(values=upsampled(series, model.info).values))


def dgm2_loss(model, batch):
    return dgm2.loss(model, batch.series)


def mr_hdmm_loss(model, batch):
    series = continued(batch, model.info)
    size, rows = series.times.shape
    noise = torch.randn(rows + 1, size, model.layers, model.latent)
    return -mr_hdmm.elbo(model, series, noise).sum()


def dmm_loss(model, batch):
    _, values, mask, *_ = batch.series
    return -dmm.elbo(model, values, mask, torch.randn(*values.shape[:2], model.latent)).sum()


def latte_loss(model, batch):
    rows = torch.cat([batch.series.values, batch.target.values], 1)
    return latte.loss(model, rows, rows[..., :0])


def on_stays(name):
    return Case(name, "PhysioNet", Stays(), {"hidden": 64})


def multirate(name):
    return Case(name, "multi-rate USHCN", shapes.MULTIRATE, {})


# A case, its plain loss, and the target if it has one.
COMPARISONS = [
    *((case, dgm2_loss, 3) for case in shapes.DGM2),
    *((case, mr_hdmm_loss, 3) for case in shapes.MR_HDMM),
    *((case, latte_loss, 3) for case in shapes.LATTE),
    *((case, over_union(case.name), 15) for case in shapes.COGRUODE),
    *((on_stays(name), over_union(name), 15) for name in ("gru-ode", "mgru-ode")),
    *((on_stays(name), over_union(name), None) for name in ("ode-rnn", "ode-lstm", "ct-gru")),
    (on_stays("gru-d"), encoded_by(gru_d.encode), None),
    (on_stays("gru-dt"), encoded_by(continuous.gru_dt), None),
    (Case("channel-lstm", "MIMIC-III", shapes.MIMIC, {}), encoded_by(channel_lstm.encode), None),
    (Case("dmm", "USHCN", shapes.USHCN, {}), dmm_loss, None),
    (
        multirate("phased-lstm"),
        encoded_by(lambda m, series: multiscale.phased_lstm(m, filled(m, series), series.times)),
        None,
    ),
    (
        multirate("hm-rnn"),
        encoded_by(lambda m, series: multiscale.hm_rnn(m, filled(m, series))[0]),
        None,
    ),
]


def main(names):
    for case, plain_loss, target in COMPARISONS:
        if (names and case.name not in names) or not case.has_data():
            continue
        model, batch = case.build()
        losses = (partial(model.loss, batch), partial(plain_loss, model, batch))
        repeats = 3 if isinstance(case.shape, Stays) else 35
        fast, plain = median_seconds(*(training_step(model, f) for f in losses), repeats=repeats)
        what = f"{case}, {1e3 * fast:.1f} ms against {1e3 * plain:.1f} ms"
        report(what, plain / fast, "×", at_least=target)


if __name__ == "__main__":
    main(sys.argv[1:])
