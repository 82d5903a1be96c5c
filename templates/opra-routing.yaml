# The answer sheet of OPRA's routing tests.
format: 1
title: OPRA routing test answer sheet
paper: letter
sheets:
  - name: Rules
    rows: steps
    columns:
      - { header: "#", value: id, width: 4 }
      - { header: Rule, value: title, width: 22 }
      - { header: Expected Result, value: expected, width: 36 }
      - { header: Observed Result, value: observed, width: 64 }
      - { header: Verdict, value: verdict, width: 11, as: verdict }
      - { header: Origin, value: origin, width: 9 }
      - { header: Evidence, value: evidence, width: 20 }
      - { header: Notes, value: note, width: 14 }

  - name: Misrouted
    title: What was on the wrong line
    rows: misrouted
    columns:
      - { header: What, value: what, width: 46 }
      - { header: Seen on Line, value: line, width: 10 }
      - { header: Belongs on Line, value: expected, width: 10 }
      - { header: By, value: by, width: 20 }
      - { header: Evidence, value: evidence, width: 40 }

  - name: Lines
    title: Multicast lines in the input
    rows: lines
    empty: The input carries no line that this test covers.
    columns:
      - { header: Line, value: line, width: 6 }
      - { header: "First Block ({zone})", value: from, width: 27, as: time }
      - { header: "Last Block ({zone})", value: to, width: 27, as: time }
      - { header: Messages, value: messages, width: 13, as: count }
      - { header: Quotes, value: quotes, width: 13, as: count }
      - { header: Trades, value: trades, width: 11, as: count }
      - { header: Series Quoted, value: series, width: 11, as: count }
      - { header: Unfilled Gaps, value: unfilledGaps, width: 9, as: count }
