# This workflow has not yet been run on GitHub.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs its browsers and tools from Debian, as root. The tag matches .nvmrc.
    container:
      image: node:20-bookworm
      # Tests wait for killed processes to disappear, which needs an init process to reap them.
      options: --init
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to another user than the container's, and a test installs from this repository.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
