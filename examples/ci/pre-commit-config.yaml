# Add to .pre-commit-config.yaml. It expects the sheets in timing/, and ccdtc on the PATH.
repos:
  - repo: local
    hooks:
      - id: ccdtc-fmt
        name: Format CCD timing sheets
        language: system
        entry: ccdtc fmt
        files: (?i)\.tdl$
      - id: ccdtc
        name: Check CCD timing sheets
        language: system
        entry: ccdtc check -Werror timing
        files: (?i)\.tdl$
        # A changed file may be one that others include, so the whole directory is checked.
        pass_filenames: false
