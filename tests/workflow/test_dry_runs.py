import re

import pytest

from tests.workflow.project import Project

pytestmark = [pytest.mark.quick, pytest.mark.xdist_group("dry runs")]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Project.create(tmp_path_factory.mktemp("full") / "study")


@pytest.fixture(scope="module")
def on_slurm(study):
    return study.plan("--profile", "profiles/slurm")


@pytest.mark.slow
def test_the_full_study(on_slurm):
    run = on_slurm
    main = 50 * (4 * 9 + 3 * 8)
    extras = 50 * (4 * 4 + 4 * 6 + 9 + 9) + 10 * 3 + 20 + 20 * 4 * 3
    assert (run.jobs["evaluate"], run.jobs["fetch"], run.jobs["page"]) == (main + extras, 3, 1)
    assert len(re.findall(r"(?m)^ *rule evaluate:$", run.output)) == main + extras


@pytest.mark.parametrize(
    ("target", "jobs"),
    [
        (
            "results/figures/homogeneous_95.png",
            {"simulate": 50, "evaluate": 300, "collect": 6, "figure": 1},
        ),
        (
            "results/figures/real_rho.pdf",
            {"fetch": 3, "prepare": 3, "evaluate": 150, "collect": 3, "figure": 1},
        ),
        ("results/figures/class_sizes.png", {"fetch": 3, "prepare": 3, "figure": 1}),
        (
            "paper",
            {"fetch": 3, "prepare": 3, "simulate": 200, "evaluate": 7 * 6 * 50, "collect": 42}
            | {"figure": 11, "data_table": 1, "paper": 1},
        ),
        ("theory", {"figure": 2, "theory": 1}),
        (
            "degree",
            {
                "simulate": 20,
                "evaluate": 20,
                "collect": 1,
                "summarise": 1,
                "experiment_tables": 1,
                "figure": 1,
                "degree": 1,
            },
        ),
    ],
)
def test_a_target_pulls_in_only_what_it_needs(study, target, jobs):
    assert study.count(target) == jobs


def test_simulations_and_real_are_apart(study):
    assert "fetch" not in study.count("simulations", "--config", "replicates=1")
    assert "simulate" not in study.count("real", "--config", "replicates=1")


def test_a_misspelt_key_stops_before_any_job(study):
    run = study.run("--config", "replicats=3", check=False)
    assert run.status != 0
    assert "'replicats': unknown key. Did you mean 'replicates'?" in run.output
    assert "Traceback" not in run.output
    assert not (study.path / "results").exists()


@pytest.mark.slow
def test_the_slurm_profile_needs_few_submissions_and_mixes_no_sources(on_slurm):
    listing = on_slurm.output
    _, *submissions = re.split(r"(?m)^(?:\[.*\] Group job|rule) ", listing)
    assert 100 < len(submissions) <= 220
    for submission in submissions:
        assert (
            len(set(re.findall(r"output: results/(?:scores|collected)/(\w+/\w+)", submission))) < 2
        )


@pytest.mark.parametrize("profile", [[], ["--profile", "profiles/slurm"]])
def test_a_selection_runs_only_what_it_names(study, profile):
    select = "select={methods: [wil, lgc], experiments: [caltech]}"
    jobs = study.count("verify", "comparison", "--config", select, "focus=lgc", *profile)
    assert jobs == {
        "fetch": 1,
        "prepare": 1,
        "evaluate": 100,
        "collect": 2,
        "figure": 1,
    } | dict.fromkeys(("paired_differences", "comparison", "findings", "verify"), 1)
