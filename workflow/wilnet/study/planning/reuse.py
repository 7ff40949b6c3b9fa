"""Decide which of a method's replicates need no job, because their scores are kept."""

from wilnet.study.experiment import Entry
from wilnet.study.grid import as_cell
from wilnet.study.kept_scores import identities, kept_file, kept_rows
from wilnet.study.planning.plan import Plan


def point_identities(plan: Plan, experiment: str, method: str) -> list[str]:
    """Return the identity of each point's score, or none if the data are not published ones."""
    each = plan.experiments[experiment]
    network = plan.study.networks.get(each.network or "")
    if not network or not network.is_published:
        return []
    files = {
        role: plan.downloads[name].get("sha256") for role, name in network.published_files.items()
    }
    return identities(each, method, network.options | {"files": files}, plan.config["seed"])


def reused(plan: Plan, experiment: str, method: str) -> Entry:
    """Return the replicates and the points to take from the kept scores, or else nothing."""
    each = plan.experiments[experiment]
    needs_a_run = each.measures_cost or each.breakdown or each.keeps_predictions
    is_timed = each in plan.study.main_experiments
    if needs_a_run or is_timed or not plan.config.get("reuse_scores", True):
        return {}
    keys, kept = point_identities(plan, experiment, method), kept_rows(kept_file())

    def is_kept(key: str, replicate: int) -> bool:
        row = kept.get((key, replicate))
        return row is not None and all(name in row for name in each.further_metrics)

    replicates = [
        r for r in each.replicates_of(method) if keys and all(is_kept(k, r) for k in keys)
    ]
    if not replicates:
        return {}
    points = [
        {"experiment": experiment, "method": method, "sweep": point.sweep}
        | {"value": as_cell(point.value), "group": point.group, "identity": key}
        for point, key in zip(each.points, keys, strict=True)
    ]
    return {"replicates": replicates, "points": points}
