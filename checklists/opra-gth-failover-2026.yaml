format: 1
id: opra-gth-failover-2026
title: OPRA Global Trading Hours server failure and data center failover test
source: SIAC's notice of 26 June 2026, first test plan
protocol: opra
# The day of the failures. The session starts the evening before.
date: 2026-07-25
zone: America/New_York
roles: [subscriber, participant]
include: opra-failover

settings:
  lines: 201-204

steps:
  - id: "1"
    title: Start of day
    window: { day: -1, from: "19:45", to: "20:30", tolerance: $tolerance }
    actionBy: OPRA
    description: OPRA opens the session on every line, the evening before.
    expected: Each line carries a Start of Day message.
    reading: The message is H/C with sequence 0. An input that starts after it cannot decide this step.
    rehearse: { act: start-of-day, with: { session: 1 } }
    checks:
      - use: start-of-day

  - id: "2"
    title: Participant connectivity and input
    window: { day: -1, from: "19:45", to: "07:30" }
    actionBy: CBOE
    description: CBOE connects its input lines and begins sending quotes and trades.
    expected: Its quotes and trades come out on the multicast lines.
    reading: Any part of the window will do.
    rehearse: { act: trading, at: "07:00" }
    checks:
      - use: quotes-and-trades
      - use: seen-gaps-filled
      - use: input-sends
      - use: input-resynchronises

  - id: "3"
    title: Failure of the primary publication process
    window: { from: "07:30", to: "07:45" }
    actionBy: OPRA
    description: OPRA fails its primary output process, and the backup takes over.
    expected: The output lines may stop for a moment. Gaps are recovered by retransmission, and data goes on.
    reading: The script says that an outage may be seen, so a window with no gap passes.
    rehearse: { act: outage, at: "07:37" }
    checks:
      - use: outage

  - id: "4"
    title: Participant line disconnect
    window: { from: "07:45", to: "07:55" }
    actionBy: OPRA, CBOE
    description: OPRA drops some of CBOE's primary input lines, which move to their backups.
    expected: The lines reconnect and resynchronise. Quotes and trades go on coming out on the multicast lines.
    rehearse: { act: input-failure, at: "07:47" }
    checks:
      - use: data-goes-on
      - use: input-moves-to-backup

  - id: "5"
    title: Site failover to the DR data center
    window: { from: "07:55", to: "08:15", tolerance: $tolerance }
    actionBy: OPRA, CBOE
    description: The production site fails. OPRA resumes every line from the DR site, and CBOE reconnects there.
    expected: Each line has, from the DR site, a reset to 1 (H/K), activation (H/P), zero quotes, and then quotes and trades. Gaps are recovered by retransmission.
    reading: Gaps and reconnections count here until the next step starts.
    rehearse: { act: site-failover, at: "08:02", with: { resetTo: 1 } }
    checks:
      - use: site-failover
        with: { resetTo: 1 }
      - use: failover-gaps-filled
        window: { from: "07:55", to: "08:15" }
      - use: gaps-after-reset-filled
        window: { from: "07:55", to: "08:30" }
      - use: input-moves-to-dr
        window: { from: "07:55", to: "08:20" }
      - use: input-recovers
        window: { from: "07:55", to: "08:30" }

  - id: "6"
    title: Network failure
    window: { from: "08:30", to: "09:15" }
    actionBy: OPRA, CBOE
    description: OPRA simulates network failures. Some input lines may drop, and CBOE reconnects.
    expected: The output lines may stop for a moment. Gaps are recovered by retransmission, and data goes on.
    reading: The test ends with this window, so data must show in its last five minutes.
    rehearse: { act: network-failure, at: "08:50" }
    checks:
      - use: gaps-filled
      - use: data-afterwards
        window: { from: "08:30", to: "09:10" }
        with: { resumeWithin: 5m }
      - use: input-recovers

  - id: "7"
    title: End of test
    window: { from: "09:15" }
    description: The test ends.
    expected: The input reaches this time.
    checks:
      - use: end-of-test
