name: CI
on:
  push:
    branches: [main]  # any other branch is checked once, as a pull request
  pull_request:
permissions:
  contents: read
jobs:
  check:
    name: ${{ matrix.libraries }}
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - {libraries: pinned, python: "3.11", command: .ci/run}
          - {libraries: newest, python: "3.x", command: make test test-studies PINS=}
          - {libraries: lowest, python: "3.11", command: make test-lowest}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: ${{ matrix.command }}
