name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # Debian is the tested system. Its packages provide the servers and Chromium.
    container: debian:12
    timeout-minutes: 30
    steps:
      - name: Install what the checkout and the .NET SDK need
        run: apt-get update && apt-get install --yes ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Run every check
        run: bash .ci/run
