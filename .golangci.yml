version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, gocognit, lll, misspell, nilerr, revive, unconvert, unparam, usetesting]
  settings:
    # Imports point down the table in docs/architecture.md. Each rule names a group and what it may use.
    depguard:
      rules:
        kernel:
          files: ["**/internal/kernel/**", "!$test"]
          list-mode: lax
          deny: &project [{pkg: github.com/parnes-cs/parnes/, desc: imports point down the table in docs/architecture.md}]
          allow: [&kernel github.com/parnes-cs/parnes/internal/kernel/]
        format:
          files: ["**/internal/format/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [*kernel, github.com/parnes-cs/parnes/internal/format/]
        transform:
          files: ["**/internal/transform/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [*kernel, &transform github.com/parnes-cs/parnes/internal/transform/]
        sparse:
          files: ["**/internal/sparse/**", "!**/internal/sparse/rival/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [*kernel, &sparse github.com/parnes-cs/parnes/internal/sparse/]
        rival:
          files: ["**/internal/sparse/rival/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [*kernel, *sparse, github.com/parnes-cs/parnes/solver]
        sensing:
          files: ["**/internal/sensing/**", "!**/inversetest/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [*kernel, *transform, &sensing github.com/parnes-cs/parnes/internal/sensing]
        method:
          files: ["**/internal/method/**", "!$test"]
          list-mode: lax
          deny: *project
          allow: [*kernel, *transform, *sparse, *sensing, github.com/parnes-cs/parnes/internal/method]
        library:
          files: ["!**/internal/**", "!**/cmd/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/parnes-cs/parnes/internal/app, desc: the library stands below the command}
            - &dev {pkg: github.com/parnes-cs/parnes/internal/dev, desc: development tools are never part of parnes}
        app:
          files: ["**/internal/app/**", "**/cmd/parnes/**", "!$test"]
          list-mode: lax
          deny: [*dev]
    gocognit:
      min-complexity: 30
    lll:
      line-length: 120
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: context-as-argument
        - name: error-strings
        - name: indent-error-flow
        - name: receiver-naming
        - name: var-naming
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  allow-parallel-runners: true
