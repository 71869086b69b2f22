# Add to .gitlab-ci.yml. It expects the sheets in timing/, and ccdtc's source in tools/ccdtc, as a
# submodule or a copy.
timing:
  image: debian:stable
  variables:
    GIT_SUBMODULE_STRATEGY: normal
  before_script:
    - apt-get update && apt-get install -y make jq
    - make -C tools/ccdtc setup all
  script:
    # First the report for the merge request, then the verdict, with messages for the job's log.
    - tools/ccdtc/build/ccdtc check --diagnostics json timing > timing.json || test $? = 1
    - jq -f tools/ccdtc/examples/ci/code-quality.jq timing.json > code-quality.json
    - tools/ccdtc/build/ccdtc check -Werror timing
  artifacts:
    when: always
    reports:
      codequality: code-quality.json
