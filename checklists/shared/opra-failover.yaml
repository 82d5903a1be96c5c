# The checks behind OPRA's failover scripts, one definition for each kind of step.
format: 1
protocol: opra

settings:
  tolerance:
    type: duration
    default: 5m
    about: How far outside its window a Start of Day or a failover may come. The scripts' times are approximate.
  quietLines:
    type: numbers
    default: none
    about: Lines that carry no quotes or trades. They owe control messages only.
  otherLines:
    type: numbers
    default: none
    about: Lines of another session, which take no part in the failures.
  reconnectWithin:
    type: duration
    default: 15m
    about: How long a participant may take to bring a dropped input line back. The scripts state no limit.

define:
  start-of-day:
    - id: start-of-day
      title: start of day
      expected: Start of Day (H/C)
      expect: { event: control, type: C }
    - id: start-of-day-on-each-line
      title: start of day on each line
      expected: Start of Day (H/C) with sequence 0 on each line
      each: line
      except: $otherLines
      given: { event: control, type: C }
      optional: true
      expect: { event: control, type: C, must: { seq: 0 } }

  quotes-and-trades:
    - id: quotes
      expected: quotes in the window
      count: { event: quote, retransmitted: false, line: { not: $otherLines } }
    - id: trades
      expected: trades in the window
      count: { event: trade, retransmitted: false, line: { not: $otherLines } }

  # For a window that the input must cover.
  gaps-filled:
    - id: gaps-filled
      title: gaps
      expected: the input covers the window, and every gap that opens in it is filled
      each: line
      except: $otherLines
      every: { event: gap, must: { filled: true } }

  # For a window that the input may start in.
  seen-gaps-filled:
    - id: gaps-filled
      title: gaps
      expected: every gap that opens is filled
      each: line
      except: $otherLines
      partial: true
      every: { event: gap, must: { filled: true } }

  # $resumeWithin is how long after the window data may take to show.
  data-afterwards:
    - id: data-afterwards
      expected: quotes or trades after the window
      afterwards: $resumeWithin
      expect: { event: [quote, trade], retransmitted: false, line: { not: $otherLines } }
    - id: lines-afterwards
      expected: every line is heard after the window
      each: line
      except: $otherLines
      afterwards: $resumeWithin
      expect: { event: traffic }
    - id: data-resumes
      expected: each line that carried quotes or trades in the window carries them after it
      each: line
      except: [$quietLines, $otherLines]
      when: { event: [quote, trade] }
      triggers: first
      optional: true
      afterwards: $resumeWithin
      expect: { event: [quote, trade], retransmitted: false }

  outage:
    - use: gaps-filled
    - use: data-afterwards
      with: { resumeWithin: 15m }
    - use: input-recovers

  data-goes-on:
    - use: quotes-and-trades
    - id: quotes-go-on
      expected: quotes all through the window, at least every 5 min
      throughout: { event: quote, retransmitted: false, line: { not: $otherLines } }
      silence: 5m
    - use: gaps-filled

  lines-move:
    - id: lines-move
      expected: some lines move to the DR subnet with no reset
      expect: { event: source, site: dr, reset: false }
      otherwise: not-observed
    - id: moved-lines-resume
      expected: each line that moved carries quotes or trades from the DR subnet
      each: line
      except: [$quietLines, $otherLines]
      when: { event: source, site: dr, reset: false }
      optional: true
      expect: { event: [quote, trade], site: dr, retransmitted: false }
    - id: other-lines-stay
      expected: the other lines stay on the production subnet until the site fails over
      some: line
      except: $otherLines
      given: { event: source, site: dr, reset: false }
      optional: true
      every: { event: traffic, must: { site: production } }
      until: { event: failover, site: dr }
      # An input that carries only lines that moved cannot show that others stayed.
      otherwise: not-observed

  no-partial-reset:
    - id: no-reset
      expected: no line is reset while the production site goes on sending
      when: { event: failover, site: dr }
      optional: true
      after: 30s
      within: 2m
      partial: true
      never: { event: traffic, site: production }

  # $resetTo is the number that the script has the lines reset to.
  site-failover:
    - id: reset-then-activation
      title: reset, then activation
      expected: from the DR subnet, a reset (H/K) to $resetTo and then activation (H/P), before any quote or trade
      each: line
      except: $otherLines
      when: { event: failover }
      expect:
        - { event: control, type: K, must: { seq: $resetTo, site: dr } }
        - { event: control, type: P, must: { site: dr } }
      never: { event: [zero-quote, quote, trade] }
      within: 5m
    - id: resets
      expected: once any line has failed over, at least one reset (H/K) on every line
      each: line
      except: $otherLines
      given: [{ event: failover, line: { not: $otherLines } }, { event: control, type: P, line: { not: $otherLines } }]
      optional: true
      silence: $failoverOutage
      count: { event: control, type: K }
    - id: zero-quotes
      expected: on each line, a zero quote for every quote that was live, before that participant quotes the series again
      each: line
      except: [$quietLines, $otherLines]
      when: { event: failover }
      optional: true
      expect: { event: zero-quotes, must: { missing: 0 } }
    - id: quotes-resume
      expected: quotes from the DR subnet on each line
      each: line
      except: [$quietLines, $otherLines]
      when: { event: failover }
      optional: true
      expect: { event: quote, site: dr, retransmitted: false }
    - id: trades-resume
      expected: trades from the DR subnet on each line
      each: line
      except: [$quietLines, $otherLines]
      when: { event: failover }
      optional: true
      expect: { event: trade, site: dr, retransmitted: false }
    - id: production-stops
      expected: nothing from the production subnet on a line after its reset
      each: line
      except: $otherLines
      when: { event: failover, site: dr }
      optional: true
      partial: true
      never: { event: traffic, site: production }

  failover-gaps-filled:
    - id: gaps-filled
      title: gaps
      expected: the input covers the window, and every gap that opens in it is filled
      each: line
      except: $otherLines
      silence: $failoverOutage
      every: { event: gap, must: { filled: true } }

  # For the minutes outside the window in which the failover may still come.
  gaps-after-reset-filled:
    - id: gaps-after-reset
      expected: every gap that opens after the reset is filled
      each: line
      except: $otherLines
      when: { event: failover }
      optional: true
      partial: true
      every: { event: gap, must: { filled: true } }

  end-of-test:
    - id: input-reaches-the-end
      expected: the input reaches this time
      expect: { event: traffic }
      otherwise: not-observed

  # The rest is for participants.
  input-sends:
    - id: input-sends
      roles: participant
      expected: an input line is up and sends
      some: input
      count: { event: input-data }

  input-resynchronises:
    - id: resynchronises
      roles: participant
      expected: after every reconnection, N/L and N/R are answered before any data, which resumes at the next block
      triggers: every
      optional: true
      expect: { event: resync, reconnection: true, must: { done: true } }

  input-recovers:
    - id: input-returns
      roles: participant
      expected: an input line that OPRA drops is back within $reconnectWithin
      when: { event: input-down, by: opra, as: drop }
      optional: true
      within: $reconnectWithin
      expect: { event: input-up, input: $drop.input }
    - use: input-resynchronises

  input-moves-to-backup:
    - id: input-moves-to-backup
      roles: participant
      expected: an input line drops, reconnects to another address within $reconnectWithin, and resynchronises
      when: { event: input-down, as: drop }
      within: $reconnectWithin
      expect:
        - { event: input-up, input: $drop.input, must: { sameAddress: false } }
        - { event: resync, input: $drop.input, must: { done: true } }

  input-moves-to-dr:
    - id: input-moves-to-dr
      roles: participant
      expected: each input line reconnects to a new address and resynchronises
      each: input
      given: { event: failover }
      silence: $failoverOutage
      expect: { event: resync, reconnection: true, newAddress: true, must: { done: true } }
