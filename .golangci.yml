version: "2"

linters:
  enable:
    - bodyclose
    - depguard
    - errorlint
    - nilerr
    - revive
    - rowserrcheck
    - unconvert
  settings:
    # The floors of docs/design.md, from the bottom. Each rule names all that its floor may import of this module.
    depguard:
      rules:
        formats:
          list-mode: lax
          files: ["${base-path}/internal/rdf/**", "${base-path}/internal/tables/**", "!$test"]
          deny: &upward [{ pkg: github.com/keytrail/keytrail, desc: imports point down the table of docs/design.md }]
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/tables
            - github.com/keytrail/keytrail/internal/spill
        ground:
          list-mode: lax
          files: ["${base-path}/internal/store/**", "${base-path}/internal/graph/**", "${base-path}/internal/spill/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/tables
            - github.com/keytrail/keytrail/internal/store
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/spill
        index:
          list-mode: lax
          files: ["${base-path}/maintain/**", "${base-path}/fullpath/**", "${base-path}/templates/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/tables
            - github.com/keytrail/keytrail/internal/store
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/maintain
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/templates
        meaning:
          list-mode: lax
          files: ["${base-path}/internal/schema/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/tables
            - github.com/keytrail/keytrail/internal/store
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/maintain
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/templates
            - github.com/keytrail/keytrail/internal/schema
        paths:
          list-mode: lax
          files: ["${base-path}/lusolve/**", "${base-path}/internal/rho/**", "${base-path}/internal/trail/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/tables
            - github.com/keytrail/keytrail/internal/store
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/maintain
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/templates
            - github.com/keytrail/keytrail/internal/schema
            - github.com/keytrail/keytrail/lusolve
            - github.com/keytrail/keytrail/internal/rho
            - github.com/keytrail/keytrail/internal/trail
        questions:
          list-mode: lax
          files: ["${base-path}/internal/ask/**", "${base-path}/internal/explore/**", "${base-path}/sparq2l/**", "${base-path}/keyword/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/tables
            - github.com/keytrail/keytrail/internal/store
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/maintain
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/templates
            - github.com/keytrail/keytrail/internal/schema
            - github.com/keytrail/keytrail/lusolve
            - github.com/keytrail/keytrail/internal/rho
            - github.com/keytrail/keytrail/internal/trail
            - github.com/keytrail/keytrail/internal/ask
            - github.com/keytrail/keytrail/internal/explore
            - github.com/keytrail/keytrail/sparq2l
            - github.com/keytrail/keytrail/keyword
        engine:
          list-mode: lax
          files: ["${base-path}/internal/engine/**", "${base-path}/internal/ingest/**", "${base-path}/watcher/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/tables
            - github.com/keytrail/keytrail/internal/store
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/maintain
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/templates
            - github.com/keytrail/keytrail/internal/schema
            - github.com/keytrail/keytrail/lusolve
            - github.com/keytrail/keytrail/internal/rho
            - github.com/keytrail/keytrail/internal/trail
            - github.com/keytrail/keytrail/internal/ask
            - github.com/keytrail/keytrail/internal/explore
            - github.com/keytrail/keytrail/sparq2l
            - github.com/keytrail/keytrail/keyword
            - github.com/keytrail/keytrail/internal/engine
            - github.com/keytrail/keytrail/internal/ingest
            - github.com/keytrail/keytrail/watcher
        library:
          list-mode: lax
          files: ["${base-path}/*.go", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/tables
            - github.com/keytrail/keytrail/internal/store
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/maintain
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/templates
            - github.com/keytrail/keytrail/internal/schema
            - github.com/keytrail/keytrail/lusolve
            - github.com/keytrail/keytrail/internal/rho
            - github.com/keytrail/keytrail/internal/trail
            - github.com/keytrail/keytrail/internal/ask
            - github.com/keytrail/keytrail/internal/explore
            - github.com/keytrail/keytrail/sparq2l
            - github.com/keytrail/keytrail/keyword
            - github.com/keytrail/keytrail/internal/engine
            - github.com/keytrail/keytrail/internal/ingest
            - github.com/keytrail/keytrail/watcher
            - github.com/keytrail/keytrail$
        doors:
          list-mode: lax
          files: ["${base-path}/cmd/**", "${base-path}/api/**", "${base-path}/internal/mcp/**", "${base-path}/web/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail$
            - github.com/keytrail/keytrail/keyword$
            - github.com/keytrail/keytrail/api
            - github.com/keytrail/keytrail/internal/mcp
            - github.com/keytrail/keytrail/web
            - github.com/keytrail/keytrail/cmd
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: package-comments
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,testing.TB,*testing.B" }]
        - name: error-strings
        - name: indent-error-flow
        - name: receiver-naming
        - name: var-naming
  exclusions:
    presets: [std-error-handling]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt]
