format: 1
id: opra-symbol-distribution-2020
title: OPRA symbol distribution test
source: SIAC's notice of 19 March 2020
protocol: opra
zone: America/New_York
layout: opra-routing

# The notice has no numbered script: these steps are its routing rules. They hold on any date.
settings:
  blockVersion: any
  lines: 1-48, 91-94
  playback: true
  table: 2020-04-06
  extendedTable: extended

drafts:
  confirmation.txt: |
    To: CQS-CTS-OPRA@siac.com
    Subject: Confirmation of testing: OPRA symbol distribution

    We confirm that we have tested OPRA's new symbol distribution.

    Name: {contact}
    Organization: {firm}
    Phone: {phone}
    Test dates: {dates}

steps:
  - id: "1"
    title: Control messages
    expected: Every line carries control messages.
    rehearse: { act: control-messages, with: { blockVersion: 5 } }
    checks:
      - id: control-messages
        expected: control messages on each line
        each: line
        expect: { event: line-summary, must: { hasControl: true } }

  - id: "2"
    title: Series on the regular lines
    expected: Each series message on lines 1 to 48 is on the line that the table gives it.
    reading: A symbol goes by its letters before the first digit. The setting table picks another table.
    rehearse: distributed-series
    checks:
      - id: series
        expect: { event: routing, session: regular, kind: series, must: { misrouted: 0 } }

  - id: "3"
    title: Administrative messages and symbols that start with a digit
    expected: They are on line 4 only.
    rehearse: other-messages
    checks:
      - id: line-4
        expect: { event: routing, session: regular, kind: other, must: { misrouted: 0 } }

  - id: "4"
    title: Index messages
    expected: Each is on its symbol's first line for calls.
    rehearse: index-messages
    checks:
      - id: indexes
        expect: { event: routing, session: regular, kind: index, must: { misrouted: 0 } }

  - id: "5"
    title: The extended session
    expected: The same rules hold on lines 91 to 94, with line 94 in the place of line 4.
    rehearse: extended-session
    checks:
      - id: series
        expect: { event: routing, session: extended, kind: series, must: { misrouted: 0 } }
      - id: line-94
        triggers: every
        optional: true
        expect: { event: routing, session: extended, kind: other, must: { misrouted: 0 } }
      - id: indexes
        triggers: every
        optional: true
        expect: { event: routing, session: extended, kind: index, must: { misrouted: 0 } }
