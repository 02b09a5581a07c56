# Rebuilds the report when the data or the config change.
# Set the repository variable RATEREPORT_SOURCE to where pip should install ratereport from: a git address with a
# tag, or the path of a wheel in this repository. Keep the repository private if its data hold small counts.
name: report

on:
  push:
    paths-ignore: [README.md]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          lfs: true
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install
        env:
          SOURCE: ${{ vars.RATEREPORT_SOURCE }}
        run: |
          sudo apt-get update
          sudo apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
          pip install "${SOURCE:?Set the repository variable RATEREPORT_SOURCE}"
      - name: Build
        id: build
        # Add --strict to fail on any warning.
        run: |
          ratereport run config.yaml
          echo "report=$(ratereport where config.yaml)" >> "$GITHUB_OUTPUT"
      - uses: actions/upload-artifact@v6
        with:
          name: report
          path: ${{ steps.build.outputs.report }}
          if-no-files-found: error
