"""Drawing on bare figures, and reading back what was drawn."""

import inspect
import warnings
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import helpers as hp


def draw(name, *args, size=(6.4, 4.0), **options):
    """The plot called `name`, on a figure that pyplot knows nothing of."""
    plot = getattr(hp.plots, name)
    fig = Figure(figsize=size, layout="constrained")
    FigureCanvasAgg(fig)
    if "fig" in inspect.signature(plot).parameters:
        fig.set_size_inches(10, 8)
        return plot(*args, fig=fig, **options)
    return plot(*args, ax=fig.add_subplot(), **options)


def parts(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def points(ax, *gids):
    """The markers of some kinds (by default all), sorted by x and then y."""
    gids = gids or ("rows", "flagged", "undefined", "infinite")
    found = [np.asarray(part.get_offsets()) for gid in gids for part in parts(ax, gid)]
    return pairs(*np.vstack([np.empty((0, 2)), *found]).T)


def pairs(x, y):
    xy = np.column_stack([x, y])
    return xy[np.lexsort((xy[:, 1], xy[:, 0].round(8)))]


def labels(ax):
    return [text.get_text() for text in parts(ax, "label") if text.get_visible()]


def caption(ax):
    return " ".join(word for text in parts(ax, "caption") for word in text.get_text().split())


def quiet_ols(formula, data, **options):
    with warnings.catch_warnings(action="ignore", category=hp.FitWarning):
        return hp.ols(formula, data, **options)


@cache
def delivery():
    return hp.ols("time ~ cases + distance", hp.load("delivery"))


@cache
def duncan():
    return hp.ols("prestige ~ income + education + type", hp.load("duncan"))


@cache
def anscombe_iv():
    return quiet_ols("y ~ x", hp.load("anscombe").query("set == 'IV'").set_axis(range(1, 12)))


@cache
def large():
    rng = np.random.default_rng(1)
    X = pd.DataFrame(rng.normal(size=(20_000, 2)), columns=["a", "b"])
    return hp.ols_xy(X, 30 + X.a + X.b + rng.normal(size=len(X)))
