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
      - name: Install what the checkout, the .NET SDK and micromamba need
        run: apt-get update && apt-get install --yes bzip2 ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      # It provides the PostgreSQL and RabbitMQ versions that docker-compose.yml names.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Run every check
        run: bash .ci/run
