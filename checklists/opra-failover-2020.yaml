format: 1
id: opra-failover-2020
title: OPRA SIP server failure and data center failover test
source: SIAC's test script for 22 August 2020
protocol: opra
date: 2020-08-22
zone: America/New_York
roles: [subscriber, participant]
include: opra-failover

# The addresses of block version 5 are not built in: give them in a site file.
settings:
  blockVersion: 5
  lines: 1-48, 91-94
  # The extended session, which this script has for its open interest only.
  otherLines: 91-94

steps:
  - id: "1"
    title: Start of day
    window: { from: "06:10", tolerance: $tolerance }
    actionBy: OPRA
    description: OPRA opens the regular session on every line.
    expected: Each line carries a Start of Day message.
    reading: The message is H/C with sequence 0. An input that starts after it cannot decide this step.
    rehearse: start-of-day
    checks:
      - use: start-of-day

  - id: "2"
    title: Open interest
    window: { from: "06:30", tolerance: $tolerance }
    actionBy: OPRA
    description: OPRA sends open interest on the extended session.
    expected: Open Interest messages arrive on the extended lines.
    rehearse: open-interest
    checks:
      - id: open-interest
        expected: category d messages on each extended line
        each: line
        except: 1-48
        count: { event: open-interest }

  - id: "3"
    title: Participant connectivity and input
    window: { from: "06:45", to: "09:30" }
    actionBy: Participants
    description: Participants connect their input lines and begin sending quotes and trades.
    expected: Their quotes and trades come out on the multicast lines.
    reading: Any part of the window will do. A gap counts here until 09:15, when the next step's window opens.
    rehearse: { act: trading, at: "08:30" }
    checks:
      - use: quotes-and-trades
      - use: seen-gaps-filled
        window: { from: "06:45", to: "09:15" }
      - use: input-sends
      - use: input-resynchronises
        window: { from: "06:45", to: "09:15" }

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
    rehearse: market-open
    checks:
      - use: quotes-and-trades
      - use: input-sends

  - id: "6"
    title: Input server failure
    window: { from: "09:30", to: "10:00" }
    actionBy: OPRA, participants
    description: OPRA drops some of each participant's primary input lines, which move to their backups.
    expected: The lines reconnect and resynchronise. Quotes and trades go on coming out on the multicast lines.
    reading: The script writes category H for the inquiries and their answers; the specification of its time has N, which is taken.
    rehearse: { act: input-failure, at: "09:42" }
    checks:
      - use: data-goes-on
      - use: input-moves-to-backup

  - id: "7"
    title: Site failover to the DR data center
    window: { from: "10:00", to: "11:00", tolerance: $tolerance }
    actionBy: OPRA, participants
    description: The production site fails. OPRA resumes every line from the DR site, and participants reconnect there.
    expected: Each line has, from the DR site, a reset to 750,000,000 (H/K), activation (H/P), zero quotes, and then quotes and trades. Gaps are recovered by retransmission.
    reading: The jump in the numbers is no gap. Gaps after the reset count here until the end of the test.
    rehearse: { act: site-failover, at: "10:20", with: { resetTo: 750000000 } }
    checks:
      - use: site-failover
        with: { resetTo: 750000000 }
      - use: failover-gaps-filled
        window: { from: "10:00", to: "11:00" }
      - use: gaps-after-reset-filled
        window: { from: "10:00", to: "11:30" }
      - use: input-moves-to-dr
        window: { from: "10:00", to: "11:05" }
      - use: input-recovers
        window: { from: "10:00", to: "11:00" }

  - id: "8"
    title: End of test
    window: { from: "11:30" }
    description: The test ends.
    expected: The input reaches this time.
    checks:
      - use: end-of-test
