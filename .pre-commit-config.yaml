# pre-commit install
# The hook is the project's own, so its tools are the pinned ones.
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff, snakefmt, snakemake --lint and mypy
        entry: scripts/lint
        language: system
        pass_filenames: false
        always_run: true
