# The test book of HKEX's MMDH certification. A sheet with a section is left out of a run that has none of its steps.
format: 1
title: MMDH certification test book
paper: a4
sheets:
  - name: Session 1
    title: "Session 1: logon and password handling"
    rows: steps
    section: 1
    columns:
      - { header: Condition, value: id, width: 10 }
      - { header: Case, value: title, width: 18 }
      - { header: Expected Result, value: expected, width: 32 }
      - { header: Response SendTime, value: answer, width: 25 }
      - { header: Observed Result, value: observed, width: 48 }
      - { header: Verdict, value: verdict, width: 11, as: verdict }
      - { header: Origin, value: origin, width: 9 }
      - { header: Evidence, value: evidence, width: 18 }
      - { header: Notes, value: note, width: 14 }

  - name: Logons
    title: Every Logon Response
    rows: logons
    section: 1
    columns:
      - { header: Connection, value: connection, width: 11 }
      - { header: Username, value: username, width: 14 }
      - { header: Server, value: server, width: 22 }
      - { header: "Response SendTime ({zone})", value: sendTime, width: 27, as: time }
      - { header: Status, value: status, width: 8 }
      - { header: Meaning, value: meaning, width: 28 }
      - { header: New Password, value: newPassword, width: 10 }
      - { header: InternalSeqNum, value: internalSeqNum, width: 15, as: sequence }
      - { header: Evidence, value: evidence, width: 30 }

  - name: Session 2
    title: "Session 2: message decoding and order book building"
    rows: steps
    section: 2
    columns: &conditions
      - { header: Condition, value: id, width: 10 }
      - { header: Case, value: title, width: 20 }
      - { header: Expected Result, value: expected, width: 36 }
      - { header: Observed Result, value: observed, width: 64 }
      - { header: Verdict, value: verdict, width: 11, as: verdict }
      - { header: Origin, value: origin, width: 9 }
      - { header: Evidence, value: evidence, width: 18 }
      - { header: Notes, value: note, width: 14 }

  - name: Messages
    title: The messages that cover each condition
    rows: samples
    section: 2
    columns:
      - { header: Condition, value: step, width: 10 }
      - { header: Covers, value: covers, width: 24 }
      - { header: Message, value: message, width: 20 }
      - { header: SeqNum, value: seqNum, width: 10, as: sequence }
      - { header: Internal SeqNum, value: internalSeqNum, width: 10, as: sequence }
      - { header: Field Values, value: values, width: 90 }
      - { header: Evidence, value: evidence, width: 18 }

  - name: Session 3
    title: "Session 3: data recovery"
    rows: steps
    section: 3
    columns: *conditions

  - name: Session 4
    title: "Session 4: failover"
    rows: steps
    section: 4
    columns: *conditions

  - name: Recovery
    title: Recoveries, by InternalSeqNum
    rows: recoveries
    section: [3, 4]
    empty: The input has no recovery.
    columns:
      - { header: Connection, value: connection, width: 11 }
      - { header: "Disconnected ({zone})", value: closedAt, width: 16, as: time }
      - { header: By, value: closedBy, width: 8 }
      - { header: "Logged On ({zone})", value: loggedOnAt, width: 16, as: time }
      - { header: Away (s), value: away, width: 10 }
      - { header: Server, value: server, width: 20 }
      - { header: Last Received, value: lastReceived, width: 11, as: sequence }
      - { header: Sent in Logon, value: internalSeqNum, width: 11, as: sequence }
      - { header: Status, value: status, width: 8 }
      - { header: Snapshot Messages, value: snapshotMessages, width: 11, as: count }
      - { header: Refresh Complete At, value: refreshComplete, width: 11, as: sequence }
      - { header: First Live Message, value: firstLive, width: 11, as: sequence }
      - { header: Evidence, value: evidence, width: 24 }

  - name: Session 5
    title: "Session 5: performance and capacity"
    rows: steps
    section: 5
    columns: *conditions

  - name: Capacity
    title: Rates, and delay as capture time less SendTime
    rows: capacity
    section: 5
    empty: The input has no data.
    columns:
      - { header: "From ({zone})", value: from, width: 16, as: time }
      - { header: "To ({zone})", value: to, width: 16, as: time }
      - { header: Data (s), value: dataTime, width: 9, as: count }
      - { header: Messages, value: messages, width: 12, as: count }
      - { header: Mean a Second, value: meanRate, width: 10, as: count }
      - { header: Peak a Second, value: peakRate, width: 10, as: count }
      - { header: Mean Mbit/s, value: meanMbps, width: 9 }
      - { header: Peak Mbit/s, value: peakMbps, width: 9 }
      - { header: Mean Delay (ms), value: meanDelay, width: 11 }
      - { header: Longest Delay (ms), value: longestDelay, width: 11 }
      - { header: Mean Delay Within the Pre-requisite, value: delayMet, width: 14 }
      - { header: Zero Windows, value: zeroWindows, width: 10, as: count }
      - { header: Reconnections, value: reconnections, width: 14 }
      - { header: Gaps, value: gaps, width: 7 }

  - name: Books
    title: Closing aggregate books
    rows: books
    section: [2, 3, 4]
    empty: The input has no book.
    columns:
      - { header: Image, value: image, width: 48 }
      - { header: Security, value: security, width: 10, as: sequence }
      - { header: Name, value: name, width: 20 }
      - { header: Level, value: level, width: 8 }
      - { header: Bid Orders, value: bidOrders, width: 9 }
      - { header: Bid Quantity, value: bidQuantity, width: 13, as: decimal }
      - { header: Bid Price, value: bidPrice, width: 11, as: decimal }
      - { header: Offer Price, value: offerPrice, width: 11, as: decimal }
      - { header: Offer Quantity, value: offerQuantity, width: 13, as: decimal }
      - { header: Offer Orders, value: offerOrders, width: 9 }

  - name: Odd lots
    title: Closing odd lot books
    rows: oddLots
    section: [2, 3, 4]
    columns:
      - { header: Image, value: image, width: 48 }
      - { header: Security, value: security, width: 10, as: sequence }
      - { header: Side, value: side, width: 8 }
      - { header: Price, value: price, width: 11, as: decimal }
      - { header: Quantity, value: quantity, width: 11, as: count }
      - { header: Order, value: orderId, width: 24, as: decimal }
      - { header: Broker, value: brokerId, width: 9, as: sequence }

  - name: Broker queues
    title: Closing broker queues
    rows: brokerQueues
    section: [2, 3, 4]
    columns:
      - { header: Image, value: image, width: 48 }
      - { header: Security, value: security, width: 10, as: sequence }
      - { header: Side, value: side, width: 8 }
      - { header: Spreads from Best, value: spread, width: 10 }
      - { header: Brokers, value: brokerIds, width: 80 }

  - name: Tickers
    title: The last trade tickers, with cancels applied
    rows: tickers
    section: 2
    columns:
      - { header: Image, value: image, width: 48 }
      - { header: Security, value: security, width: 10, as: sequence }
      - { header: Ticker, value: tickerId, width: 9, as: sequence }
      - { header: "Time ({zone})", value: tradeTime, width: 17, as: time }
      - { header: Price, value: price, width: 11, as: decimal }
      - { header: Quantity, value: quantity, width: 13, as: decimal }
      - { header: TrdType, value: trdType, width: 9 }
      - { header: Cancelled, value: cancelled, width: 10 }

  - name: Last messages
    title: The last of each other message
    rows: lastMessages
    section: 2
    columns:
      - { header: Image, value: image, width: 26 }
      - { header: Security, value: security, width: 10, as: sequence }
      - { header: Message, value: message, width: 24 }
      - { header: Field Values, value: values, width: 110 }

  - name: News
    title: News, joined from its fragments
    rows: news
    section: 2
    columns:
      - { header: Type, value: newsType, width: 7 }
      - { header: ID, value: newsId, width: 6 }
      - { header: "Released ({zone})", value: releaseTime, width: 17, as: time }
      - { header: Headline, value: headline, width: 40 }
      - { header: Text, value: text, width: 80 }
      - { header: Fragments, value: fragments, width: 11 }
      - { header: Cancelled, value: cancelled, width: 10 }

  - name: Connections
    title: MMDH connections in the input
    rows: connections
    empty: The input has no MMDH connection.
    columns:
      - { header: Connection, value: connection, width: 11 }
      - { header: Client, value: client, width: 22 }
      - { header: Server, value: server, width: 22 }
      - { header: "Opened ({zone})", value: openedAt, width: 16, as: time }
      - { header: "Closed ({zone})", value: closedAt, width: 16, as: time }
      - { header: By, value: closedBy, width: 8 }
      - { header: How, value: how, width: 14 }
      - { header: Data Messages, value: messages, width: 12, as: count }
      - { header: Gaps, value: gaps, width: 7 }
      - { header: Zero Windows, value: zeroWindows, width: 10 }
      - { header: Note, value: note, width: 32 }
