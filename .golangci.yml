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
    # The order of docs/design.md, from the bottom. Each rule names all that a layer may import of this module.
    depguard:
      rules:
        terms:
          list-mode: lax
          files: ["${base-path}/internal/rdf/**", "${base-path}/internal/graph/cow/**", "${base-path}/internal/spill/**", "${base-path}/watcher/**", "!$test"]
          deny: &upward [{ pkg: github.com/keytrail/keytrail, desc: imports point down the table of docs/design.md }]
          allow:
            - github.com/keytrail/keytrail/internal/rdf
        graph:
          list-mode: lax
          files: ["${base-path}/internal/graph/**", "${base-path}/internal/store/**", "${base-path}/templates/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/graph/cow
        index:
          list-mode: lax
          files: ["${base-path}/fullpath/**", "${base-path}/maintain/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/templates
            - github.com/keytrail/keytrail/fullpath
        paths:
          list-mode: lax
          files: ["${base-path}/internal/trail/**", "${base-path}/internal/rho/**", "${base-path}/lusolve/**", "!$test", "!**/trailtest/**"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/trail
            - github.com/keytrail/keytrail/lusolve/internal
        keyword:
          list-mode: lax
          files: ["${base-path}/keyword/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/graph/cow
            - github.com/keytrail/keytrail/templates
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/keyword/internal
        query:
          list-mode: lax
          files: ["${base-path}/sparq2l/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/trail
            - github.com/keytrail/keytrail/lusolve$
            - github.com/keytrail/keytrail/sparq2l/internal
        loading:
          list-mode: lax
          files: ["${base-path}/internal/ingest/batch/**", "${base-path}/internal/ingest/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/rdf
            - github.com/keytrail/keytrail/internal/spill
            - github.com/keytrail/keytrail/internal/graph
            - github.com/keytrail/keytrail/internal/store
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/maintain
            - github.com/keytrail/keytrail/internal/ingest/batch
            - github.com/keytrail/keytrail/watcher
        engine:
          list-mode: lax
          files: ["${base-path}/internal/engine/**", "${base-path}/internal/keeper/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail/internal/
            - github.com/keytrail/keytrail/templates
            - github.com/keytrail/keytrail/fullpath
            - github.com/keytrail/keytrail/lusolve$
            - github.com/keytrail/keytrail/keyword$
        serving:
          list-mode: lax
          files: ["${base-path}/api/**", "${base-path}/web/**", "!$test"]
          deny: *upward
          allow:
            - github.com/keytrail/keytrail$
            - github.com/keytrail/keytrail/web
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
