"""Which rows of a sweep make one curve, and what tells it from the others."""

import re
from itertools import product
from typing import Any

import pandas as pd

from .style import offset_text, power_text


def over_experiment(table: pd.DataFrame) -> pd.DataFrame:
    """Add `curve`, which names all that tells a model from the others but p, and its `look`."""
    traits = pd.DataFrame(map(_traits, table.to_dict("records")))
    curves = _names(traits, ["players", *_if_several(traits, "algorithm")], along="")
    is_by_players = curves.nunique() == table["players"].nunique()
    looks = table["players"] if is_by_players else 3 + 2 * pd.factorize(curves)[0]
    return table.assign(curve=curves.to_numpy(), look=looks)


def over_players(table: pd.DataFrame) -> pd.DataFrame:
    """The same for all but K. N and c may follow K, so we take the longest curves first."""
    traits = pd.DataFrame(map(_traits, table.to_dict("records"))).reset_index(names="row")
    traits["p"] = [f"$p = {power_text(p)}$" for p in table["experiment"]]
    sizes = table.reindex(columns=["players", "resources", "c"]).reset_index(drop=True)
    K = sizes["players"]
    laws = product(_laws("N", sizes["resources"], K), _laws("c", sizes["c"], K))
    readings = pd.concat((traits.assign(resources=N, c=c) for N, c in laws), ignore_index=True)
    family = readings[["algorithm", "resources", "c", "p"]].agg("".join, axis=1)
    taken = pd.Series(False, readings.index)
    while len(left := readings[~readings["row"].isin(readings["row"][taken])]):
        taken |= family == left.groupby(family, sort=False)["players"].nunique().idxmax()
    traits = readings[taken].copy()  # a row may be on two curves, as c = 3 is on c = K
    rows, players = traits.pop("row"), traits.pop("players")
    curves = _names(traits, ["algorithm", "resources", *_if_several(traits, "p")], along=players)
    return table.iloc[rows].assign(curve=curves.to_numpy())


def _laws(symbol: str, values: pd.Series, K: pd.Series) -> list[pd.Series]:
    """As K plus a constant, as a constant, and as a multiple of K. The plainest comes first."""
    offset = (values - K).map(offset_text)
    laws = offset, values.map("{:g}".format), (values / K).map("{:g} K".format)
    texts = [(f"${symbol} = " + law + "$").where(values.notna(), "") for law in laws]
    return sorted(texts, key=pd.Series.nunique)


def _if_several(traits: pd.DataFrame, name: str) -> list[str]:
    return [name] if traits[name].nunique() > 1 else []


def _names(traits: pd.DataFrame, always: list[str], along: Any) -> pd.Series:
    """With every other trait that tells two rows apart at one place `along` the axis."""
    names = traits[always].agg(", ".join, axis=1)
    for _, trait in traits.fillna("").items():
        if (along + names + trait).nunique() > (along + names).nunique():
            names = (names + ", " + trait).str.strip(", ")
    return names


def _traits(row: dict[Any, Any]) -> dict[str, str]:
    traits = {
        "players": f"$K = {row['players']}$",
        "algorithm": row["algorithm"],
        "resources": f"$N = {row['resources']}$",
        "c": f"$c = {row['c']:g}$" if pd.notna(row.get("c")) else "",
    }
    if isinstance(model := row.get("model"), str):  # an own game, in words
        traits["loss"] = f"loss = {row.get('loss', 0):g}"
        for name, value in re.findall(r"\b(F|G|goal|start)=(\(.*?\)|<.*?>|[^,>]*)", model):
            traits[name] = f"{name} = {value}"
        traits["game"] = "".join(re.findall(r"game \w+", model))
    return traits
