format: 1
id: hkex-mmdh
title: HKEX MMDH certification test
source: MMDH Certification Test Procedures, version 1.5 of 13 April 2020
protocol: mmdh
zone: Asia/Hong_Kong
include: hkex-mmdh

# The timetable is indicative, so no step has a window: conditions are judged by their events, in any order.
sections:
  - { id: "1", title: Logon and password handling }
  - { id: "2", title: Message decoding and order book building }
  - { id: "3", title: Data recovery }
  - { id: "4", title: Failover }
  - { id: "5", title: Performance and capacity }

steps:
  - id: "1.1"
    section: "1"
    title: Normal logon
    expected: Send Key on connecting; the Logon is answered with status 0, and data follows.
    reading: The answer to each logon case is the SendTime of its first such response.
    rehearse: logon
    checks:
      - id: logon-then-data
        expected: Send Key, Logon, a Logon Response with status 0, and data
        triggers: any
        expect:
          - { event: logon, status: 0, as: response, must: { sendKey: true } }
          - { event: data, connection: $response.connection }
        never: { event: closed, connection: $response.connection }
        answer: $response.sendTime

  - id: "2.1"
    section: "1"
    title: Invalid username or password
    expected: The Logon is answered with status 5. A normal logon follows.
    rehearse: invalid-logon
    checks:
      - { use: response, with: { status: 5 } }
      - { use: normal-logon-later, with: { status: 5 } }

  - id: "2.2"
    section: "1"
    title: Account locked
    expected: After repeated invalid logons the answer is status 6. Once HKEX reactivates the account, a normal logon follows.
    reading: The status shows the lock-out. The invalid logons before it are not counted, and need not be in the input.
    rehearse: lock-out
    checks:
      - { use: response, with: { status: 6 } }
      - { use: normal-logon-later, with: { status: 6 } }

  - id: "2.3"
    section: "1"
    title: Password due to expire
    expected: With a password that expires the next day, the Logon is answered with status 2.
    reading: The expected status is taken from the case's title.
    rehearse: password-due
    checks:
      - { use: response, with: { status: 2 } }

  - id: "2.4"
    section: "1"
    title: Password expired
    expected: The Logon is answered with status 8. The client then changes its password.
    rehearse: password-expired
    checks:
      - { use: response, with: { status: 8 } }
      - id: password-changed-later
        expected: a password change (status 1) afterwards
        when: { event: logon, status: 8 }
        triggers: any
        optional: true
        expect: { event: logon, status: 1, newPassword: true }

  - id: "2.5"
    section: "1"
    title: Duplicate logon
    expected: A second logon gets status 104, the first connection gets a Logout with 102, and both end. A normal logon follows.
    rehearse: duplicate-logon
    checks:
      - { use: response, with: { status: 104 } }
      - id: first-logged-out
        expected: a Logout with status 102 on the first connection, and both connections closed
        triggers: every
        optional: true
        expect:
          event: duplicate-logon
          must: { logoutStatus: 102, bothClosed: true, lasted: { max: $duplicateCloseWithin } }
      - { use: normal-logon-later, with: { status: 104 } }

  - id: "3.1"
    section: "1"
    title: New password against policy
    expected: A Logon with a new password that breaks the policy is answered with status 3.
    rehearse: weak-password
    checks:
      - { use: response-to-new-password, with: { status: 3 } }

  - id: "3.2"
    section: "1"
    title: Password change
    expected: A Logon with a new password is answered with status 1.
    rehearse: password-change
    checks:
      - { use: response-to-new-password, with: { status: 1 } }

  - id: "4.1"
    section: "1"
    title: Heartbeats
    expected: With no data flowing, both sides send heartbeats at the agreed interval and the connection stays up.
    reading: One such stretch is enough, since other cases end connections too. A timeout or a silent client fails wherever it comes.
    rehearse: { act: heartbeats, with: { intervals: 4 } }
    checks:
      - id: quiet-stretch
        expected: at least three intervals without data, with heartbeats both ways and no disconnection by the server
        triggers: any
        expect:
          event: quiet
          intervals: { min: 3 }
          must:
            serverHeartbeats: { min: 1 }
            serverSilence: { max: 2 }
            clientHeartbeats: { min: 1 }
            endedBy: { not: server }
      - id: no-timeout
        expected: no Logout for a heartbeat timeout (103)
        failsOn: { event: logout, status: 103 }
      - id: client-keeps-beating
        expected: the client is never silent for over two intervals
        failsOn: { event: client-silence, intervals: { min: 2.001 } }

  - id: "5.1"
    section: "2"
    title: Market Definition
    expected: A definition of every market.
    reading: In 5.1 to 5.22, what was never sent is not observed; what cannot be decoded fails. Bytes that the capture missed leave 5.7 undecided.
    rehearse: { act: market-data, with: { type: 10 } }
    checks:
      - id: markets
        expected: a definition of MAIN, GEM, NASD and ETS
        cover: { event: market-definition }
        values: { marketCode: [MAIN, GEM, NASD, ETS] }
      - { use: decodes, with: { types: 10 } }

  - id: "5.2"
    section: "2"
    title: Security Definition
    expected: Securities of every instrument type and market, with no underlying and with one, and with free text.
    rehearse: { act: market-data, with: { type: 11 } }
    checks:
      - id: instrument-types
        expected: every instrument type
        cover: { event: security-definition }
        values: { instrumentType: [BOND, EQTY, TRST, WRNT] }
      - id: underlyings
        expected: a security with no underlying, and one with one
        cover: { event: security-definition }
        values: { noUnderlyingSecurities: [0, 1] }
      - id: markets
        expected: a security in each market
        cover: { event: security-definition }
        values: { marketCode: [MAIN, GEM, NASD, ETS] }
      - id: free-text
        expected: a security with free text
        cover: { event: security-definition }
        values: { hasFreeText: true }
      - { use: decodes, with: { types: 11 } }

  - id: "5.3"
    section: "2"
    title: Liquidity Provider
    expected: A security with one liquidity provider, and one with five.
    rehearse: { act: market-data, with: { type: 13 } }
    checks:
      - id: providers
        expected: messages with 1 and with 5 providers
        cover: { event: liquidity-provider }
        values: { noLiquidityProviders: [1, 5] }
      - { use: decodes, with: { types: 13 } }

  - id: "5.4"
    section: "2"
    title: Currency Rate
    expected: A rate for every currency.
    reading: The currencies are those that the market and security definitions name. HKD has no rate.
    rehearse: { act: market-data, with: { type: 14 } }
    checks:
      - id: currencies
        expected: a rate for each currency that the definitions name
        cover: { event: currency-rate }
        values: { currencyCode: { event: [market-definition, security-definition], except: [HKD, ""] } }
      - { use: decodes, with: { types: 14 } }

  - id: "5.5"
    section: "2"
    title: Trading Session Status
    expected: The full range of TradingSessionSubID, TradingSesStatus and TradingSesControlFlag.
    reading: The range is that of the edition in the input. The codes changed on 19 October 2020, after the procedures were written.
    rehearse: { act: market-data, with: { type: 20 } }
    checks:
      - id: sessions
        expected: every TradingSessionSubID
        cover: { event: session-status }
        values: { tradingSessionSubId: [0-5, 7, 100-107] }
      - id: control-flags
        expected: both values of TradingSesControlFlag
        cover: { event: session-status }
        values: { tradingSesControlFlag: [0, 1] }
      - id: statuses-before-october-2020
        expected: every TradingSesStatus of the edition before October 2020
        given: { event: edition, edition: before-2020-10 }
        optional: true
        cover: { event: session-status }
        values: { tradingSesStatus: [0-3, 5, 100] }
      - id: statuses
        expected: every TradingSesStatus of the current edition, and its random matching session
        given: { event: edition, edition: since-2020-10 }
        optional: true
        cover: { event: session-status }
        values: { tradingSesStatus: [0, 10, 20, 30, 40, 50, 100], tradingSessionSubId: 108 }
      - id: edition
        expected: a message that shows the edition
        expect: { event: edition }
      - { use: decodes, with: { types: 20 } }

  - id: "5.6"
    section: "2"
    title: Security Status
    expected: A halt (2) and a resumption (3), both at the start of the day and during it.
    rehearse: { act: market-data, with: { type: 21 } }
    checks:
      - id: start-of-day
        expected: a halt and a resumption before the market opens
        cover: { event: security-status, startOfDay: true }
        values: { suspensionIndicator: [2, 3] }
      - id: intraday
        expected: a halt and a resumption during the day
        cover: { event: security-status, startOfDay: false }
        values: { suspensionIndicator: [2, 3] }
      - { use: decodes, with: { types: 21 } }

  - id: "5.7"
    section: "2"
    title: Order books
    expected: Every aggregate book operation on both sides in several sessions, broker queues of each size, and odd lot orders. The books build correctly.
    rehearse: { act: market-data, with: { type: 53 } }
    checks:
      - id: book-operations
        expected: every operation on bids and offers
        cover: { event: book-update }
        values:
          operation: [new bid, new offer, change bid, change offer, delete bid, delete offer, clear, implicit deletion]
      - id: book-sessions
        expected: updates in continuous trading and in another session
        cover: { event: book-update }
        values: { phase: [continuous, { not: [continuous, unknown] }] }
      - id: broker-queues
        expected: an empty queue, one over several spreads, one of exactly 40 entries and one of more
        cover: { event: broker-queue }
        values: { length: [empty, exactly 40, over 40], severalSpreads: true }
      - id: odd-lot-added
        expected: an odd lot order added
        expect: { event: add-odd-lot }
      - id: odd-lot-deleted
        expected: an odd lot order deleted
        expect: { event: delete-odd-lot }
      - id: books-build
        expected: every book operation applies
        partial: true
        never: { event: book-error }
      - { use: decodes, with: { types: [33, 34, 53, 54] } }

  - id: "5.8"
    section: "2"
    title: Order Imbalance
    expected: Order imbalance during the closing auction.
    rehearse: { act: market-data, with: { type: 56 } }
    checks:
      - id: closing-auction
        expected: an Order Imbalance in the closing auction
        cover: { event: order-imbalance }
        values: { phase: closing-auction }
      - { use: decodes, with: { types: 56 } }

  - id: "5.9"
    section: "2"
    title: Trade Ticker
    expected: Tickers of different trade types, and a partial cancel.
    rehearse: { act: market-data, with: { type: 52 } }
    checks:
      - id: trade-types
        expected: tickers of at least two trade types
        cover: { event: trade-ticker }
        values: { tradeTypes: [1, 2] }
      - id: partial-cancel
        expected: a cancel that leaves a quantity
        cover: { event: trade-ticker }
        values: { partialCancel: true }
      - { use: decodes, with: { types: 52 } }

  - id: "5.10"
    section: "2"
    title: Closing Price
    expected: Closing prices, some of them zero.
    rehearse: { act: market-data, with: { type: 62 } }
    checks:
      - id: prices
        expected: a closing price that is not zero, and one that is
        cover: { event: closing-price }
        values: { zero: [false, true] }
      - { use: decodes, with: { types: 62 } }

  - id: "5.11"
    section: "2"
    title: Nominal Price
    expected: Nominal prices, some of them zero.
    rehearse: { act: market-data, with: { type: 40 } }
    checks:
      - id: prices
        expected: a nominal price that is not zero, and one that is
        cover: { event: nominal-price }
        values: { zero: [false, true] }
      - { use: decodes, with: { types: 40 } }

  - id: "5.12"
    section: "2"
    title: Indicative Equilibrium Price
    expected: Prices during an auction, some of them zero, and zero after matching.
    rehearse: { act: market-data, with: { type: 41 } }
    checks:
      - id: in-auction
        expected: during an auction, a price that is not zero and one that is
        cover: { event: equilibrium-price, phase: [pre-opening, closing-auction] }
        values: { zero: [false, true] }
      - id: after-matching
        expected: a zero price once matching has begun
        cover: { event: equilibrium-price, phase: [matching, continuous, other, day-close] }
        values: { zero: true }
      - { use: decodes, with: { types: 41 } }

  - id: "5.13"
    section: "2"
    title: Reference Price
    expected: Reference prices and limits for the closing auction.
    rehearse: { act: market-data, with: { type: 43 } }
    checks:
      - id: closing-auction
        expected: a Reference Price in the closing auction
        cover: { event: reference-price }
        values: { phase: closing-auction }
      - { use: decodes, with: { types: 43 } }

  - id: "5.14"
    section: "2"
    title: VCM Trigger
    expected: A volatility control trigger during the day.
    rehearse: { act: market-data, with: { type: 23 } }
    checks:
      - id: trigger
        expected: a VCM Trigger
        expect: { event: vcm-trigger }
      - { use: decodes, with: { types: 23 } }

  - id: "5.15"
    section: "2"
    title: Statistics
    expected: Statistics with and without short selling, and with values unavailable.
    rehearse: { act: market-data, with: { type: 60 } }
    checks:
      - id: kinds
        expected: statistics with short selling, without, and with a value unavailable
        cover: { event: statistics }
        values: { shortSell: [true, false], unavailable: true }
      - { use: decodes, with: { types: 60 } }

  - id: "5.16"
    section: "2"
    title: Market Turnover
    expected: Turnover of every market and every currency.
    rehearse: { act: market-data, with: { type: 61 } }
    checks:
      - id: markets
        expected: turnover of each market
        cover: { event: market-turnover }
        values: { marketCode: [MAIN, GEM, NASD, ETS] }
      - id: currencies
        expected: turnover in each currency that the definitions name
        cover: { event: market-turnover }
        values: { currencyCode: { event: [market-definition, security-definition], except: "" } }
      - { use: decodes, with: { types: 61 } }

  - id: "5.17"
    section: "2"
    title: Yield
    expected: Yields, some of them zero.
    rehearse: { act: market-data, with: { type: 44 } }
    checks:
      - id: yields
        expected: a yield that is not zero, and one that is
        cover: { event: yield }
        values: { zero: [false, true] }
      - { use: decodes, with: { types: 44 } }

  - id: "5.18"
    section: "2"
    title: News
    expected: News in several fragments.
    rehearse: { act: market-data, with: { type: 22 } }
    checks:
      - id: fragments
        expected: a news item joined from several fragments
        cover: { event: news }
        values: { joined: true }
      - { use: decodes, with: { types: 22 } }

  - id: "5.19"
    section: "2"
    title: Index Definition
    expected: Definitions of the indexes on offer.
    rehearse: { act: market-data, with: { type: 70 } }
    checks:
      - id: definition
        expected: an Index Definition
        expect: { event: index-definition }
      - id: indexes
        expected: a definition of each index that has data
        given: { event: index-data }
        optional: true
        cover: { event: index-definition }
        values: { indexCode: { event: index-data } }
      - { use: decodes, with: { types: 70 } }

  - id: "5.20"
    section: "2"
    title: Index Data
    expected: Data for every index, with null and populated values.
    rehearse: { act: market-data, with: { type: 71 } }
    checks:
      - id: indexes
        expected: data for each defined index
        cover: { event: index-data }
        values: { indexCode: { event: index-definition } }
      - id: nulls
        expected: null and populated values
        cover: { event: index-data }
        values: { hasNull: true, hasValue: true }
      - { use: decodes, with: { types: 71 } }

  - id: "5.21"
    section: "2"
    title: Stock Connect Daily Quota Balance
    expected: Quota balances, some of them zero.
    rehearse: { act: market-data, with: { type: 80 } }
    checks:
      - id: balances
        expected: a balance that is not zero, and one that is
        cover: { event: quota-balance }
        values: { zero: [false, true] }
      - { use: decodes, with: { types: 80 } }

  - id: "5.22"
    section: "2"
    title: Stock Connect Market Turnover
    expected: Turnovers, some of them zero.
    rehearse: { act: market-data, with: { type: 81 } }
    checks:
      - id: turnovers
        expected: a turnover that is not zero, and one that is
        cover: { event: connect-turnover }
        values: { zero: [false, true] }
      - { use: decodes, with: { types: 81 } }

  - id: "6.1"
    section: "3"
    title: Recovery by refresh
    expected: After a long absence the Logon carries the last InternalSeqNum and gets status 101. The client asks for a refresh, takes the snapshot, and live data resumes.
    reading: The snapshot replaces all books. Live data is numbered above both the Logon and Refresh Complete. How long the client was away is reported, and not judged.
    rehearse: { act: refresh, with: { away: 5m } }
    checks:
      - id: logon
        expected: after the client has closed, a Logon with the last InternalSeqNum received, answered with status 101
        triggers: every
        expect: { event: logon, status: 101, after: client-close, must: { resumes: true } }
      - { use: refresh, with: { after: client-close, sameServer: [true, false] } }
      - { use: intact, with: { status: 101, after: client-close, sameServer: [true, false] } }

  - id: "6.2"
    section: "3"
    title: Recovery by restart
    expected: Within a minute the Logon carries the last InternalSeqNum and gets status 0. Data resumes with the next number.
    reading: A Logon with InternalSeqNum 0 starts a new session, and is no attempt at this condition. One restart must be in time, and every one must have the right numbers.
    rehearse: { act: restart, with: { within: 1m } }
    checks:
      - id: logon
        expected: after the client has closed, a Logon within $reconnectWithin that resumes the session with status 0
        triggers: any
        expect:
          { event: logon, status: 0, fresh: false, after: client-close, must: { away: { max: $reconnectWithin } } }
      - { use: restart, with: { status: 0, after: client-close, sameServer: [true, false] } }
      - { use: intact, with: { status: 0, after: client-close, sameServer: [true, false] } }
      - id: stays-connected
        expected: no heartbeat timeout after the restart
        when: { event: logon, status: 0, fresh: false, after: client-close, as: logon }
        failsOn: { event: logout, status: 103, connection: $logon.connection }

  - id: "7.1"
    section: "5"
    title: Capacity
    expected: The client takes data at the peak rate with no reconnection.
    reading: The session with the input's busiest minute is taken as the capacity test, unless it has an auction or over $longestCapacityTest of data. The rates and the mean delay are reported.
    rehearse: { act: capacity, with: { length: 5m } }
    checks:
      - id: sustained
        expected: at least four minutes of data with no reconnection and no gap
        expect:
          event: capacity
          auction: false
          dataTime: { min: 4m, max: $longestCapacityTest }
          meanRate: { min: $leastCapacityRate }
          must: { reconnections: 0, gaps: 0, logoutStatus: { not: 103 } }
      - id: unbroken
        expected: no reconnection and no gap under load
        failsOn:
          - {
              event: capacity,
              auction: false,
              dataTime: { min: 2m, max: $longestCapacityTest },
              reconnections: { min: 1 },
            }
          - { event: capacity, auction: false, dataTime: { min: 2m, max: $longestCapacityTest }, gaps: { min: 1 } }

  - id: "8.1"
    section: "4"
    title: Primary node failure, non-standard configuration
    expected: After the primary fails, the client is back on the same server within a minute, recovers, and gets data.
    instead: "8.2"
    rehearse: { act: node-failure, with: { configuration: non-standard, within: 1m } }
    checks:
      - { use: node-failure, with: { sameServer: true } }

  - id: "8.2"
    section: "4"
    title: Primary node failure, standard configuration
    expected: After the primary fails, the client is on the secondary server within a minute, recovers, and gets data.
    instead: "8.1"
    rehearse: { act: node-failure, with: { configuration: standard, within: 1m } }
    checks:
      - { use: node-failure, with: { sameServer: false } }
