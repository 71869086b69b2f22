# Save as .github/workflows/timing.yml. It expects the sheets in timing/, and ccdtc's source in
# tools/ccdtc, as a submodule or a copy.
name: Timing
on: [push, pull_request]

permissions:
  actions: read   # The upload needs this in a private repository.
  contents: read
  security-events: write

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - name: Build ccdtc
        run: make -C tools/ccdtc setup all
      - name: Check the sheets, and annotate their lines
        run: tools/ccdtc/build/ccdtc check -Werror --diagnostics github timing
      # The last two steps are for repositories that have code scanning turned on.
      - name: Write a log for code scanning
        if: ${{ !cancelled() }}
        run: tools/ccdtc/build/ccdtc check --diagnostics sarif timing > timing.sarif || test $? = 1
      - name: Upload it
        if: ${{ !cancelled() }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: timing.sarif
