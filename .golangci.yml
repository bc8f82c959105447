version: "2"
run:
  tests: true
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - errorlint
    - gocognit
    - nilerr
    - revive
    - unconvert
    - usetesting
  settings:
    errcheck:
      exclude-functions:
        # Files that are written have their Close checked all the same.
        - (*os.File).Close
    gocognit:
      min-complexity: 30
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
