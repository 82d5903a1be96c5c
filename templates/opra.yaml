# The answer sheet of OPRA's failover tests. The cover comes first, then these sheets. Widths are in characters.
format: 1
title: OPRA test answer sheet
paper: letter
sheets:
  - name: Test script
    rows: steps
    columns:
      - { header: "#", value: id, width: 4 }
      - { header: "Time ({zone})", value: window, width: 8 }
      - { header: Test Category, value: title, width: 13 }
      - { header: Action By, value: actionBy, width: 11 }
      - { header: Test Description, value: description, width: 19 }
      - { header: Expected Results, value: expected, width: 21 }
      - { header: Observed Result, value: observed, width: 48 }
      - { header: "Observed At ({zone})", value: time, width: 15, as: time }
      - { header: Verdict, value: verdict, width: 10, as: verdict }
      - { header: Origin, value: origin, width: 9 }
      - { header: Evidence, value: evidence, width: 15 }
      - { header: Notes, value: note, width: 11 }

  - name: Checks
    title: Each check behind the verdicts
    rows: checks
    columns:
      - { header: "#", value: step, width: 4 }
      - { header: Check, value: title, width: 22 }
      - { header: Expected, value: expected, width: 38 }
      - { header: Observed, value: observed, width: 48 }
      - { header: "Time ({zone})", value: time, width: 15, as: time }
      - { header: Verdict, value: verdict, width: 13, as: verdict }
      - { header: Evidence, value: evidence, width: 28 }

  - name: Lines
    title: Multicast lines in the input
    rows: lines
    empty: The input carries no line that this script covers.
    columns:
      - { header: Line, value: line, width: 6 }
      - { header: "First Block ({zone})", value: from, width: 15, as: time }
      - { header: "Last Block ({zone})", value: to, width: 15, as: time }
      - { header: Source, value: sites, width: 18 }
      - { header: Messages, value: messages, width: 13, as: count }
      - { header: Quotes, value: quotes, width: 13, as: count }
      - { header: Trades, value: trades, width: 10, as: count }
      - { header: Lost on A, value: lostA, width: 9, as: count }
      - { header: Lost on B, value: lostB, width: 9, as: count }
      - { header: B After A (ms), value: meanLag, width: 9 }
      - { header: Longest Outage (s), value: longestOutage, width: 10 }
      - { header: Bad Blocks, value: badBlocks, width: 8, as: count }
      - { header: Gaps, value: gaps, width: 7, as: count }
      - { header: Unfilled Gaps, value: unfilledGaps, width: 8, as: count }
      - { header: "Failover ({zone})", value: failoverAt, width: 15, as: time }
      - { header: Resets, value: resets, width: 7, as: count }
      - { header: Zero Quotes Owed, value: zeroQuotesOwed, width: 11, as: count }
      - { header: Zero Quotes Received, value: zeroQuotesReceived, width: 11, as: count }

  - name: Gaps
    title: Sequence numbers missing from both streams
    rows: gaps
    backs: [gaps-filled, gaps-after-reset]
    at: openedAt
    empty: No gap was seen.
    columns:
      - { header: Line, value: line, width: 6 }
      - { header: "Opened ({zone})", value: openedAt, width: 15, as: time }
      - { header: From, value: from, width: 13, as: sequence }
      - { header: To, value: to, width: 13, as: sequence }
      - { header: Size, value: size, width: 9, as: count }
      - { header: Filled, value: filled, width: 7 }
      - { header: Filled By, value: filledBy, width: 13 }
      - { header: After (s), value: filledAfter, width: 8 }
      - { header: Range to Request, value: request, width: 22 }
      - { header: With Offset, value: requestWithOffset, width: 22 }
      - { header: Evidence, value: evidence, width: 30 }
      - { header: Note, value: note, width: 20 }

  - name: Input lines
    title: The participant's input connections
    rows: inputLines
    columns:
      - { header: Input Line, value: input, width: 8, as: sequence }
      - { header: Participant, value: participant, width: 11 }
      - { header: OPRA Address, value: server, width: 21 }
      - { header: "Connected ({zone})", value: openedAt, width: 16, as: time }
      - { header: "Ended ({zone})", value: closedAt, width: 16, as: time }
      - { header: By, value: closedBy, width: 11 }
      - { header: N/M Last Block, value: lastBlockAnswer, width: 11, as: sequence }
      - { header: N/S Messages, value: messageCountAnswer, width: 11, as: sequence }
      - { header: First Block Sent, value: firstBlock, width: 11, as: sequence }
      - { header: Last Block Sent, value: lastBlock, width: 11, as: sequence }
      - { header: Resynchronised, value: resynchronised, width: 24 }
      - { header: Evidence, value: evidence, width: 22 }

  - name: Findings
    title: Findings, which decide no verdict
    rows: findings
    columns:
      - { header: Finding, value: finding, width: 130 }

  - name: Outages
    title: Silences longer than Line Integrity allows
    rows: silences
    columns:
      - { header: Line, value: line, width: 6 }
      - { header: "Last Heard ({zone})", value: from, width: 27, as: time }
      - { header: "Heard Again ({zone})", value: to, width: 27, as: time }
      - { header: Length (s), value: seconds, width: 12 }
      - { header: Evidence, value: evidence, width: 44 }

  - name: Halts
    title: Trading halts, by quotes of type T
    rows: halts
    columns:
      - { header: Participant, value: participant, width: 13 }
      - { header: "From ({zone})", value: from, width: 17, as: time }
      - { header: "To ({zone})", value: to, width: 17, as: time }
      - { header: Quotes, value: quotes, width: 12, as: count }
      - { header: Lines, value: lines, width: 50 }

  - name: Standing quotes
    title: Live quotes that got no zero quote at the failover
    rows: standingQuotes
    backs: zero-quotes
    columns:
      - { header: Line, value: line, width: 6 }
      - { header: Series, value: series, width: 36 }
      - { header: Participant, value: participant, width: 14 }
      - { header: Quoted Again Without One, value: requoted, width: 26 }
