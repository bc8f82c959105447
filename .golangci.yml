version: "2"
run:
  tests: true
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocognit
    - nilerr
    - revive
    - unconvert
    - usetesting
  settings:
    depguard:
      rules:
        libraries:
          files: ["**/batman/**", "**/sim/**", "**/topology/**", "**/verify/**", "**/internal/base/**", "!$test"]
          list-mode: lax
          allow: [github.com/batlab/batlab/internal/base]
          deny:
            - pkg: github.com/batlab/batlab/internal
              desc: the public packages build on internal/base alone, and the rest of internal builds on them
    errcheck:
      exclude-functions:
        # Files that are written have their Close checked all the same.
        - (*os.File).Close
    gocognit:
      min-complexity: 30
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
