# A job for GitHub Actions. It expects ccdtc's source in tools/ccdtc, as a submodule or a copy.
name: Timing
on: [push, pull_request]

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
        run: tools/ccdtc/build/ccdtc check -Werror --diagnostics github board.tdl
      - name: Check their layout, and build the firmware
        run: make CCDTC=tools/ccdtc/build/ccdtc check camera
