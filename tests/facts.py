"""Check a stated fact against the input tables, with nothing but loops and pandas."""

import re
from collections import defaultdict
from itertools import combinations

import numpy as np
import pandas as pd

NUMBER = r"-?[\d,]*\.?\d+(?:e[-+]\d+)?"
SHARE = r"(?:under 1|over 99|\d+)%"
KIND = r"positive|negative|'[^']*'"
SOME = r"(?:(?P<word>both|neither) of |all (?P<all>[\d,]+) of |(?P<part>none|[\d,]+) of )?"
SET = (
    r"(?P<far>its neighbours'|its|the) (?:(?P<only>only) |(?P<whole>[\d,]+) )?"
    r"(?P<among>known |unlabelled |estimated )?(?:neighbours?|"
    r"nodes? that shares? some '(?P<side>\w+)' with it|"
    r"nodes? that (?P<way>links? to it|"
    rf"it links to)|nodes nearest to it in '(?P<vector>\w+)')(?: by (?P<kind>{KIND}) edges)?"
    r"(?: \(with repeats\))?"
)
CHECKS = {}


def form(pattern):
    return lambda check: CHECKS.setdefault(re.compile(pattern), check)


def agrees(text, value):
    """Whether `text` is `value`, to the digits that it shows."""
    if text.endswith("%"):
        special = {"under 1%": 0 < value < 0.005, "over 99%": 0.995 <= value < 1}
        return special[text] if text in special else abs(int(text[:-1]) - 100 * value) <= 0.501
    return np.isclose(float(text.replace(",", "")), value, rtol=0.0051, atol=1e-9)


def counts_agree(found, part, whole):
    said = found["whole"] or found["all"] or (2 if found["word"] else 1)
    own = {"none": 0, "neither": 0, None: said, "both": 2}.get(
        found["part"] or found["word"], found["part"]
    )
    own = 0 if found["negated"] else own
    return [int(str(each).replace(",", "")) for each in (own, said)] == [part, whole]


class Input:
    """`edges` have a source and a target, and perhaps a weight or a kind, and do not repeat.

    `answers` has each listed node's set of classes, or its value; `known` were given.
    """

    def __init__(self, edges, known, answers, *, directed=False, features=None, vectors=None):
        self.known, self.answers, self.listed = set(known), answers, list(answers)
        self.features, self.vectors, self.forms = features, vectors, defaultdict(int)
        self._ends, self._memo = defaultdict(list), {}
        for edge in edges.to_dict("records"):
            weight = edge.get("weight", 1)
            kind = repr(edge["kind"]) if "kind" in edge else ("positive", "negative")[weight < 0]
            ways = ("outgoing", "incoming") if directed else ("", "")
            self._ends[edge["source"]].append((edge["target"], ways[0], kind, weight))
            self._ends[edge["target"]].append((edge["source"], ways[1], kind, weight))

    def check(self, node, fact):
        for pattern, check in CHECKS.items():
            if found := pattern.fullmatch(fact):
                assert check(self, node, found), (node, fact)
                self.forms[check.__name__] += 1
                return
        raise AssertionError(f"No check reads {fact!r}.")

    def ends(self, node, way=None, kind=None):
        return [e for e in self._ends[node] if way in (None, e[1]) and kind in (None, e[2])]

    def near(self, node, way=None, kind=None):
        return {end[0] for end in self.ends(node, way, kind)}

    def is_among(self, node, adjective):
        is_wanted = adjective is None or (node in self.known) == (adjective == "known ")
        return node in self.answers and is_wanted

    def members(self, node, found):
        if found["vector"]:
            pool = [n for n in self.listed if n != node and self.is_among(n, found["among"])]
            distances = ((self.vectors[pool] - self.vectors[node]) ** 2).sum(axis=1)
            return [pool[i] for i in np.argsort(distances)[:5]]
        way = found["way"] and ("outgoing" if found["way"] == "it links to" else "incoming")
        nodes = self.near(node, way, found["kind"])
        if found["far"] == "its neighbours'" or found["side"]:
            nodes = [far for n in nodes for far in self.near(n, None, found["kind"]) if far != node]
        return [each for each in nodes if self.is_among(each, found["among"])]

    def share(self, nodes, name):
        return np.mean([name in self.answers[each] for each in nodes])

    def measured(self, node, found, measure):
        """Whether the value is the node's own, and the typical one the median."""
        key = re.sub(rf"{NUMBER}|under|over|\bno\b|s\b| ", "", found[0])
        if key not in self._memo:
            self._memo[key] = pd.Series(map(measure, self.listed), dtype=float).median()
        value = found["value"].replace("no", "0")
        return agrees(value, measure(node)) and agrees(found["typical"], self._memo[key])


def _mean(values):
    given = [value for value in values if value == value]
    return sum(given) / len(given) if given else np.nan


@form(
    rf"{SOME}{SET} (?:probably )?(?:(?P<negated>is not|is no|lacks)|is|are|has|have) "
    r"(?:predicted to be )?(?:'(?P<name>\w+)'|a member|members?)"
    rf"(?: \((?P<overall>{SHARE}) overall\)| \(typical is (?P<first>{SHARE}) for '(?P<own>\w+)' "
    rf"and (?P<second>{SHARE}) for '(?P<rival>\w+)'\))?"
)
def class_counts(data, node, found):
    nodes, name = data.members(node, found), found["name"] or "member"
    is_true = counts_agree(found, sum(name in data.answers[n] for n in nodes), len(nodes))
    if found["overall"]:
        everyone = [n for n in data.listed if data.is_among(n, found["among"])]
        is_true &= agrees(found["overall"], data.share(everyone, name))
    for share, whose in (("first", "own"), ("second", "rival")) * bool(found["first"]):
        alike = [n for n in data.listed if found[whose] in data.answers[n]]
        around = [each for n in alike for each in data.members(n, found)]
        is_true &= agrees(found[share], data.share(around, name) if around else 0)
    return is_true


@form(
    rf"{SET} (?:has the value|average) (?P<value>{NUMBER}) \(typical is (?P<typical>{NUMBER})"
    r"(?:, and such nodes tend to differ from it)?\)"
)
def mean_value(data, node, found):
    values = [data.answers[each] for each in data.members(node, found)]
    typical = np.median([data.answers[each] for each in data.known])
    is_true = agrees(found["whole"] or "1", len(values)) and agrees(found["typical"], typical)
    return is_true and agrees(found["value"], _mean(values))


@form(
    rf"{SOME}its (?:only |(?P<whole>[\d,]+) )?(?:(?P<way>incoming|outgoing) )?edges? "
    rf"(?:(?P<negated>is not)|is|are) (?P<kind>{KIND}) \((?P<overall>{SHARE}) of all edges are\)"
)
def kind_share(data, node, found):
    def counts(node):
        return [len(data.ends(node, found["way"], kind)) for kind in (found["kind"], None)]

    part, whole = np.sum([counts(each) for each in data.listed], axis=0)
    return counts_agree(found, *counts(node)) and agrees(found["overall"], part / whole)


TYPICAL = rf" \(typical is (?P<typical>{SHARE}|{NUMBER})\)"


@form(rf"it (?P<verb>has|links to|is linked to by) (?P<value>no|[\d,]+) \w+{TYPICAL}")
def degree(data, node, found):
    way = {"has": None, "links to": "outgoing", "is linked to by": "incoming"}[found["verb"]]
    return data.measured(node, found, lambda n: len(data.near(n, way)))


@form(rf"the (?P<how>mean|total) weight of its (?:(?P<way>\w+) )?edges is (?P<value>\S+){TYPICAL}")
def weight(data, node, found):
    def measure(node):
        weights = [end[3] for end in data.ends(node, found["way"])]
        return _mean(weights) * (len(weights) if found["how"] == "total" else 1)

    return data.measured(node, found, measure)


@form(rf"its neighbours have a mean of (?P<value>\S+) neighbours{TYPICAL}")
def neighbours_degree(data, node, found):
    return data.measured(node, found, lambda n: _mean(len(data.near(m)) for m in data.near(n)))


@form(rf"(?P<value>{SHARE}) of its neighbours' edges are (?P<kind>{KIND}){TYPICAL}")
def neighbours_kinds(data, node, found):
    def measure(node):
        return _mean(end[2] == found["kind"] for n in data.near(node) for end in data.ends(n))

    return data.measured(node, found, measure)


@form(rf"(?P<value>{SHARE}) of the pairs of its neighbours are linked{TYPICAL}")
def clustering(data, node, found):
    def measure(node):
        return _mean(b in data.near(a) for a, b in combinations(data.near(node), 2))

    return data.measured(node, found, measure)


@form(
    r"its only (?:edge is (?P<end>from|to)|neighbour is) '(?P<other>[^']+)'"
    r"(?: \((?P<status>[^)]*)\))?(?P<rest>.*?)(?:, and the (?:answer|evidence) .*)?"
)
def only_edge(data, node, found):
    (other,), ends, status = data.near(node), data.ends(node), found["status"] or ""
    is_true = str(other) == found["other"] and (len(ends) == 1) == bool(found["end"])
    is_true &= (found["end"] == "from") == (len(ends) == 1 and ends[0][1] == "incoming")
    is_true &= status.startswith(("known", "a member")) == (other in data.known)
    if names := re.findall(r"'(\w+)'", status):
        is_true &= set(names) == data.answers[other]
    elif number := re.search(NUMBER, status):
        is_true &= agrees(number[0], data.answers[other])
    stated = re.findall(rf"(?:(incoming|outgoing) edge )?with weight ({NUMBER})", found["rest"])
    real = [(end[1] * (len(ends) > 1), end[3]) for end in ends]
    is_true &= not stated or sorted((way, float(w)) for way, w in stated) == sorted(real)
    kinds = re.findall(r"of kind ('\w+')", found["rest"])
    return is_true and (not kinds or sorted(kinds) == sorted(end[2] for end in ends))


@form(
    r"it has (?:no edge|(?P<count>[\d,]+) neighbours(?:, with (?P<known>no|[\d,]+) [\w ]+ among "
    r"them)?)(?:, and the (?:answer|evidence) .*)?"
)
def plain(data, node, found):
    known = (found["known"] or str(len(data.near(node) & data.known))).replace("no", "0")
    is_counted = agrees(found["count"] or "0", len(data.near(node)))
    return is_counted and agrees(known, len(data.near(node) & data.known))


@form(rf"{SHARE} of the known nodes are '\w+'(?: and {SHARE} are '\w+')?")
def base_rate(data, node, found):
    pairs = re.findall(rf"({SHARE})[a-z ]+'(\w+)'", found[0])
    return all(agrees(share, data.share(data.known, name)) for share, name in pairs)


@form(rf"its (?P<far>neighbours' mean )?'(?P<column>\w+)' is (?P<value>{NUMBER}){TYPICAL}")
def number(data, node, found):
    column = data.features[found["column"]].to_dict()
    measure = (lambda n: _mean(map(column.get, data.near(n)))) if found["far"] else column.get
    return data.measured(node, found, measure)


@form(rf"its 'matrix: number (?P<column>\d+)' is (?P<value>{NUMBER}){TYPICAL}")
def coordinate(data, node, found):
    column = data.vectors[:, int(found["column"])]
    return agrees(found["value"], column[node]) and agrees(found["typical"], np.median(column))


@form(r"its '(?P<column>\w+)' is (?P<value>\d{4}-\S+) \(typical is (?P<typical>[-\d: ]+)\)")
def date(data, node, found):
    column = data.features[found["column"]]
    return (column[node], column.median()) == tuple(map(pd.Timestamp, found.groups()[1:]))


@form(
    r"its '(?P<column>\w+)' (?:is (?P<state>missing|given|true|false)|(?P<verb>is not|is|has the "
    rf"word) '(?P<item>\w+)') \(as for (?:(?P<share>{SHARE}) of all nodes|(?P<count>\d+) known "
    r"nodes?, (?:(?:(?P<part>\w+) of )?which \w+ '(?P<name>\w+)'|"
    rf"which average (?P<mean>{NUMBER})))\)"
)
def item(data, node, found):
    column = data.features[found["column"]]
    if found["state"] in ("missing", "given"):
        holds = column.isna() == (found["state"] == "missing")
    elif found["state"]:
        holds = column == (found["state"] == "true")
    else:
        holds = column.str.contains(rf"\b{found['item']}\b") != (found["verb"] == "is not")
    if found["share"]:
        return holds[node] and agrees(found["share"], holds.mean())
    alike = [data.answers[each] for each in data.known if holds[each]]
    if found["mean"]:
        is_true = agrees(found["mean"], np.mean(alike))
    else:
        is_true = int(
            {"all": len(alike), None: 1, "none": 0}.get(part := found["part"], part)
        ) == sum(found["name"] in each for each in alike)
    return holds[node] and len(alike) == int(found["count"]) and is_true
