# This workflow has never been run.
name: tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      # The public studies are not in the repository, and these machines lack some outside programs.
      TRIALSQL_MAY_LACK: shared programs
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python dev.py demo
      # Spark needs Hadoop's own programs on Windows.
      - run: python dev.py test -m "${{ runner.os == 'Windows' && 'not spark' || '' }}"
