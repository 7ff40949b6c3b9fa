"""Results that were copied without Snakemake's records never pass for those of another config."""

import json
import shutil

from tests.workflow.project import TABLES


def test_they_are_refused_under_another_config_until_they_are_adopted(project):
    shutil.rmtree(project.path / ".snakemake")
    provenance = project.path / "results/provenance.json"
    project.run(TABLES[0], "--forcerun", "summarise")  # which gives Snakemake some records
    before = provenance.read_text()
    assert json.loads(before)["targets"] == [TABLES[0]]
    run = project.run("--config", "replicates=4", check=False)
    assert run.status != 0 and "differs in replicates" in run.output
    assert provenance.read_text() == before

    project.run("--touch", "--forceall")
    assert json.loads(provenance.read_text())["time"] == json.loads(before)["time"]
    jobs = project.count("--config", "replicates=4")
    assert (jobs["evaluate"], jobs["collect"]) == (6, 6)
