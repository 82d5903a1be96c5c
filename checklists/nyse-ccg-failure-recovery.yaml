format: 1
id: nyse-ccg-failure-recovery
title: CCG conformance script, failure and recovery
source: NYSE Technologies' CTSG conformance script for the CCG, version 1.06 of 16 June 2010
protocol: fix
zone: Europe/London
include: fix-failure

sections:
  - { id: "1", title: CCG failure }
  # A run that leaves this section out takes a single spell of unavailable contracts as the Trading Engine's.
  - { id: "2", title: Router failure, ifLeftOut: { loneSpell: engine } }
  - { id: "3", title: Trading Engine failure }
  - { id: "4", title: Drop copy failure }

steps:
  - id: "1.1"
    section: "1"
    title: Support for mass cancel on disconnect
    expected: Either answer passes.
    boxes: [Supported, Not Supported]
    passes: [Supported, Not Supported]
    sets:
      Supported: { cancelOnDisconnect: true }
      Not Supported: { cancelOnDisconnect: false }
    rehearse: logon
    checks:
      - id: cancel-on-disconnect
        expected: the Logon, or the operator, says whether cancel on disconnect is on
        expect: { event: logon, as: logon }
        answer: $logon.cancelOnDisconnect
        labels: { "true": Supported, "false": Not Supported }

  - id: "1.2"
    section: "1"
    title: Time of disconnection from the CCG
    expected: The connection is lost.
    reading: The time is that of the FIN or RST, or of the engine's event log. From a message log alone it is the last message before the silence, and approximate.
    rehearse: gateway-fails
    checks:
      - { use: disconnection, with: { failure: gateway } }

  - id: "1.3"
    section: "1"
    title: Status of Normal Limit orders after the failure
    expected: They are pulled under cancel on disconnect, and stay active without it.
    reading: These are the orders that were resting at the failure, after recovery. The box for a pulled order is Rejected.
    boxes: [Active, Rejected, Not Supported]
    passes: [Active, Rejected]
    rehearse: limit-orders
    checks:
      - use: order-status
        with:
          failure: gateway
          group: limit
          expected: Normal Limit orders are pulled under cancel on disconnect and stay without it

  - id: "1.4"
    section: "1"
    title: Status of GTC orders after the failure
    expected: They stay active.
    reading: That GTC orders survive cancel on disconnect is not confirmed, so it is the setting gtcSurvives.
    boxes: [Active, Rejected, Not Supported]
    rehearse: gtc-orders
    checks:
      - use: order-status
        with:
          failure: gateway
          group: gtc
          expected: GTC orders stay active unless the setting gtcSurvives is off

  - id: "1.5"
    section: "1"
    title: Time of reconnection to the CCG
    expected: The client polls until the CCG is back, and logs on.
    reading: The time is that of the exchange's Logon reply.
    rehearse: { act: restart, with: { after: 20s } }
    checks:
      - { use: reconnection, with: { failure: gateway } }

  - id: "1.6"
    section: "1"
    title: Retrieval of missed messages
    expected: All missed messages are retrieved, Execution Reports included.
    reading: A gap-filled number counts as retrieved, unless the drop copy shows a fill that never came here; then the operator decides. A sequence reset at the new logon fails.
    boxes: [Success, Not Supported]
    rehearse: resend
    checks:
      - { use: missed-messages, with: { failure: gateway } }

  - id: "2.1"
    section: "2"
    title: Contract Availability when the Router fails
    expected: One or more UC messages mark its contracts unavailable.
    reading: The first spell of unavailable contracts is the Router's and the second the Trading Engine's, unless --section or the setting firstSpell says otherwise.
    boxes: [Success, Not Supported]
    rehearse: { act: contracts-fail, with: { part: Router } }
    checks:
      - { use: contracts-unavailable, with: { failure: router } }

  - id: "2.2"
    section: "2"
    title: Status of orders in available contracts
    expected: They stay active.
    boxes: [Active, Rejected, Not Supported]
    rehearse: other-orders
    checks:
      - { use: other-orders, with: { failure: router } }

  - id: "2.3"
    section: "2"
    title: Status of orders in unavailable contracts
    expected: They are pulled or kept as cancel on disconnect has it.
    reading: Where the two kinds of order differ, both boxes are ticked.
    boxes: [Active, Rejected, Not Supported]
    passes: [Active, Rejected]
    rehearse: affected-orders
    checks:
      - { use: affected-orders, with: { failure: router } }

  - id: "2.4"
    section: "2"
    title: A new order in an unavailable contract
    expected: It is rejected.
    boxes: [Active, Rejected, Not Supported]
    passes: [Rejected]
    rehearse: { act: order, with: { into: unavailable } }
    checks:
      - { use: rejected-order, with: { failure: router } }

  - id: "2.5"
    section: "2"
    title: A new order in an available contract
    expected: It is accepted.
    boxes: [Active, Rejected, Not Supported]
    rehearse: { act: order, with: { into: available } }
    checks:
      - { use: accepted-order, with: { failure: router, into: available } }

  - id: "2.6"
    section: "2"
    title: Order status after the Router restarts
    expected: An Order Mass Status Request (AF) gets a complete reply that agrees with the orders seen.
    reading: Going on to trade, or logging out, without the request fails.
    boxes: [Success, Not Supported]
    rehearse: { act: contracts-return, with: { after: 10s } }
    checks:
      - { use: mass-status, with: { failure: router } }

  - id: "2.7"
    section: "2"
    title: A new order in a restored contract
    expected: It is accepted.
    boxes: [Active, Rejected, Not Supported]
    rehearse: { act: order, with: { into: restored } }
    checks:
      - { use: accepted-order, with: { failure: router, into: restored } }

  - id: "3.1"
    section: "3"
    title: Contract Availability when the Trading Engine fails
    expected: One or more UC messages mark its contracts unavailable.
    boxes: [Success, Not Supported]
    rehearse: { act: contracts-fail, with: { part: Trading Engine } }
    checks:
      - { use: contracts-unavailable, with: { failure: engine } }

  - id: "3.2"
    section: "3"
    title: Status of orders in available contracts
    expected: They stay active.
    boxes: [Active, Rejected, Not Supported]
    rehearse: other-orders
    checks:
      - { use: other-orders, with: { failure: engine } }

  - id: "3.3"
    section: "3"
    title: Status of orders in unavailable contracts
    expected: They are pulled or kept as cancel on disconnect has it.
    reading: Where the two kinds of order differ, both boxes are ticked.
    boxes: [Active, Rejected, Not Supported]
    passes: [Active, Rejected]
    rehearse: affected-orders
    checks:
      - { use: affected-orders, with: { failure: engine } }

  - id: "3.4"
    section: "3"
    title: A new order in an unavailable contract
    expected: It is rejected.
    boxes: [Active, Rejected, Not Supported]
    passes: [Rejected]
    rehearse: { act: order, with: { into: unavailable } }
    checks:
      - { use: rejected-order, with: { failure: engine } }

  - id: "3.5"
    section: "3"
    title: A new order in an available contract
    expected: It is accepted.
    boxes: [Active, Rejected, Not Supported]
    rehearse: { act: order, with: { into: available } }
    checks:
      - { use: accepted-order, with: { failure: engine, into: available } }

  - id: "3.6"
    section: "3"
    title: Order status after the Trading Engine restarts
    expected: An Order Mass Status Request (AF) gets a complete reply that agrees with the orders seen.
    reading: Going on to trade, or logging out, without the request fails.
    boxes: [Success, Not Supported]
    rehearse: { act: contracts-return, with: { after: 10s } }
    checks:
      - { use: mass-status, with: { failure: engine } }

  - id: "3.7"
    section: "3"
    title: A new order in a restored contract
    expected: It is accepted.
    boxes: [Active, Rejected, Not Supported]
    rehearse: { act: order, with: { into: restored } }
    checks:
      - { use: accepted-order, with: { failure: engine, into: restored } }

  - id: "4.1"
    section: "4"
    title: Time of disconnection from the drop copy
    expected: The connection is lost.
    reading: The drop copy is the session in which the client sends no orders, unless the setting dropCopySession names it.
    rehearse: drop-copy-fails
    checks:
      - { use: disconnection, with: { failure: drop-copy } }

  - id: "4.2"
    section: "4"
    title: Time of reconnection to the drop copy
    expected: The client polls until the service is back, and logs on.
    rehearse: { act: restart, with: { after: 20s } }
    checks:
      - { use: reconnection, with: { failure: drop-copy } }

  - id: "4.3"
    section: "4"
    title: Retrieval of missed messages
    expected: All missed messages are retrieved, Execution Reports included.
    reading: A gap-filled number counts as retrieved, unless order entry shows a fill that never came here; then the operator decides. A sequence reset at the new logon fails.
    boxes: [Success, Not Supported]
    rehearse: resend
    checks:
      - { use: missed-messages, with: { failure: drop-copy } }

  - id: "4.4"
    section: "4"
    title: The analyst's orders and trades
    expected: Their details are confirmed with the analyst.
    reading: The answer sheet lists the orders and trades to read out.
    boxes: [Success, Not Supported]
    ask: Did the analyst confirm the details of the orders and trades?
    rehearse: analyst-trades
    checks:
      - id: read-out
        expected: orders and trades on the drop copy, to read out to the analyst
        expect: { event: read-out }
      - { use: set-up, with: { failure: drop-copy } }
