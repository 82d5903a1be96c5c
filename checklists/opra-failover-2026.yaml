format: 1
id: opra-failover-2026
title: OPRA server failure and data center failover test
source: SIAC's notice of 26 June 2026, second test plan
protocol: opra
date: 2026-07-25
zone: America/New_York
roles: [subscriber, participant]
include: opra-failover

settings:
  lines: 1-96, 220
  # Line 220 carries series mappings only.
  quietLines: 220

steps:
  - id: "1"
    title: Start of day
    window: { from: "01:30", tolerance: $tolerance }
    actionBy: OPRA
    description: OPRA opens the day on every line.
    expected: Each line carries a Start of Day message.
    reading: The message is H/C with sequence 0. An input that starts after it cannot decide this step.
    rehearse: start-of-day
    checks:
      - use: start-of-day

  - id: "2"
    title: Participant connectivity and input
    window: { from: "01:30", to: "09:30" }
    actionBy: Participants
    description: Participants connect their input lines and begin sending quotes and trades.
    expected: Their quotes and trades come out on the multicast lines.
    reading: Any part of the window will do. A gap counts here until 08:30, when the next step's window opens.
    rehearse: { act: trading, at: "08:00" }
    checks:
      - use: quotes-and-trades
      - use: seen-gaps-filled
        window: { from: "01:30", to: "08:30" }
      - use: input-sends
      - use: input-resynchronises
        window: { from: "01:30", to: "08:30" }

  - id: "3"
    title: Network failure
    window: { from: "08:30", to: "09:15" }
    actionBy: OPRA, participants
    description: OPRA simulates network failures. Some input lines may drop, and their participants reconnect.
    expected: The output lines may stop for a moment. Gaps are recovered by retransmission, and data goes on.
    reading: The script says that an outage may be seen, so a window with no gap passes.
    rehearse: { act: network-failure, at: "08:47" }
    checks:
      - use: outage

  - id: "4"
    title: Failure of the primary publication process
    window: { from: "09:15" }
    actionBy: OPRA
    description: OPRA fails its primary output process, and the backup takes over.
    expected: The output lines may stop for a moment. Gaps are recovered by retransmission, and data goes on.
    reading: The script gives one time, so the step lasts until the next. A window with no gap passes.
    rehearse: { act: outage, at: "09:16" }
    checks:
      - use: outage

  - id: "5"
    title: Market open
    window: { from: "09:30" }
    actionBy: OPRA
    description: The market opens.
    expected: Quotes and trades come out on the multicast lines.
    reading: The script gives one time, so the step lasts until the next that starts later.
    rehearse: market-open
    checks:
      - use: quotes-and-trades
      - use: input-sends

  - id: "6"
    title: Participant line disconnect
    window: { from: "09:30", to: "10:00" }
    actionBy: OPRA, participants
    description: OPRA drops some of each participant's primary input lines, and participants move to their backups.
    expected: Participants reconnect and resynchronise. Quotes and trades go on coming out on the multicast lines.
    reading: A subscriber cannot see the input lines, only that the output carries on with no unfilled gap.
    rehearse: { act: input-failure, at: "09:42" }
    checks:
      - use: data-goes-on
      - use: input-moves-to-backup

  - id: "7"
    title: Partial failover to the DR data center
    window: { from: "10:00", to: "10:15" }
    actionBy: OPRA
    description: Publication fails for some lines, which OPRA moves to the DR site. The rest stay in production.
    expected: After an outage, those lines resume from the DR subnet, and their retransmissions come from there too.
    reading: >-
      The lines keep their numbering, and may move up to $tolerance outside the window. The input must carry a line that
      moves and a line that stays.
    rehearse: { act: partial-failover, at: "10:06" }
    checks:
      - use: lines-move
        window: { from: "10:00", to: "10:15", tolerance: $tolerance }
      - use: no-partial-reset
      - use: gaps-filled
      # The site failover's outage may begin as this window ends.
      - use: data-afterwards
        with: { resumeWithin: 45m }
      - use: input-resynchronises

  - id: "8"
    title: Site failover to the DR data center
    window: { from: "10:00", to: "11:00", tolerance: $tolerance }
    actionBy: OPRA, participants
    description: The production site fails. OPRA resumes every line from the DR site, and participants reconnect there.
    expected: >-
      Each line has, from the DR site, a reset to 1 (H/K), activation (H/P), zero quotes for all participants and
      series, and then quotes and trades. Gaps are recovered by retransmission.
    reading: >-
      The covering letter allows the failover from 10:00 and the table from 10:15; the wider window is taken, with
      $tolerance of tolerance. The letter has ten resets to 1 and the specification has them count up; both pass. Gaps
      count here from 10:15, or from a line's reset if that is earlier.
    rehearse: { act: site-failover, at: "10:24", with: { resetTo: 1 } }
    checks:
      - use: site-failover
        with: { resetTo: 1 }
      - use: failover-gaps-filled
        window: { from: "10:15", to: "11:00" }
      - use: gaps-after-reset-filled
      - use: input-moves-to-dr
        window: { from: "10:00", to: "11:00" }
      - use: input-recovers
        window: { from: "10:15", to: "11:00" }
