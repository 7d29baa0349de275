version: "2"

run:
  tests: true
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - durationcheck
    - errorlint
    - gocritic
    - intrange
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    # Closing what was only read, and printing to the terminal, have no failure worth handling.
    presets:
      - std-error-handling
    rules:
      # A test's helper may keep a parameter that names what a number means.
      - path: _test\.go
        linters: [unparam]
      # These fire on the checks that cgo writes round each call.
      - linters: [gocritic]
        text: "^dupSubExpr: suspicious identical LHS and RHS for `==`|^dupImport"

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
