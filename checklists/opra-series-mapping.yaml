format: 1
id: opra-series-mapping
title: OPRA routing by series mapping
source: SIAC's Binary Data Recipient Interface Specification 6.3a, section 6.07 and appendices B and E
protocol: opra
zone: America/New_York
layout: opra-routing

# OPRA publishes no test script for this: these steps are the specification's rules. The input must be of one day.
settings:
  lines: 1-96, 220
  seriesMapping: true

steps:
  - id: "1"
    title: Series Mapping messages
    expected: Each is on the line that it names, or on line 220, and all those for one series agree.
    rehearse: series-mappings
    checks:
      - id: announced
        expected: each mapping on its own line or line 220, with one line for each series
        expect: { event: mapping, rule: announced, must: { wrong: 0 } }

  - id: "2"
    title: Traffic follows the messages
    expected: Each series' quotes, trades, open interest and summaries are on its mapped line.
    rehearse: mapped-traffic
    checks:
      - id: by-message
        expected: each series on the line that its mapping message names
        expect: { event: mapping, rule: by-message, must: { wrong: 0 } }

  - id: "3"
    title: Every series is mapped
    expected: No series has traffic without a Series Mapping message.
    reading: Only a line that the input has from Start of Day, with no unfilled gap, can show this.
    rehearse: added-series
    checks:
      - id: unmapped
        expected: a mapping message for each series that has traffic
        expect: { event: mapping, rule: unmapped, must: { wrong: 0 } }

  - id: "4"
    title: The nightly file
    expected: Traffic and the mapping messages agree with the Series Mapping File.
    reading: Name the file with --set mappingFile=FILE. A series that is added during the day is not in it, and is left to step 2.
    rehearse: nightly-file
    checks:
      - id: by-file
        expected: each series on the file's line
        needs: mappingFile
        expect: { event: mapping, rule: by-file, must: { wrong: 0 } }
      - id: file-agrees
        expected: each mapping message names the file's line
        triggers: every
        optional: true
        expect: { event: mapping, rule: file-agrees, must: { wrong: 0 } }

  - id: "5"
    title: Line 4
    expected: Administrative and index messages, and symbols that start with a digit, are on line 4 only.
    rehearse: other-messages
    checks:
      - id: other
        expected: all of these on line 4
        expect: { event: mapping, rule: other, must: { wrong: 0 } }
