# This file has not yet run on GitHub; the commands that it calls have, on Linux.
# The real data is not there, so its tests skip. .ci/run has them, and those on SLURM.
name: checks

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "0 5 * * 1" # libraries change without a commit

permissions:
  contents: read

jobs:
  pinned:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: scripts/test --install

  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.x"
          check-latest: true
      # Not scripts/test: its pins have no wheels for the newest Python.
      - run: python -m pip install packaging
      - run: python scripts/check_requirements.py newest --numprocesses auto --dist loadgroup
