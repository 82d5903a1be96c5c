# A checklist. docs/checklists.md describes the language; "certsheet validate" checks this file.
format: 1
id: my-drill
title: My OPRA drill
protocol: opra
date: 2026-07-25
zone: America/New_York
# The built-in definitions of OPRA's kinds of step, for "use".
include: opra-failover

steps:
  - id: "1"
    title: Data flows
    window: { from: "09:30", to: "10:00" }
    expected: Every line carries quotes, and no gap stays open.
    checks:
      - id: quotes
        each: line
        expect: { event: quote }
      - use: gaps-filled

  - id: "2"
    title: Site failover
    window: { from: "10:00", to: "11:00" }
    expected: Each line is reset and then activated from the DR site.
    checks:
      - id: reset-then-activation
        each: line
        when: { event: failover }
        expect:
          - { event: control, type: K, must: { seq: 1, site: dr } }
          - { event: control, type: P, must: { site: dr } }
        within: 5m

  - id: "3"
    title: The feed handler stayed up
    ask: Did the feed handler run through the failover without a restart?
