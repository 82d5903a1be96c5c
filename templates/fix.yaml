# The answer sheet of the CCG's failure and recovery script.
format: 1
title: CCG failure and recovery answer sheet
paper: a4
sheets:
  - name: Script
    title: Failure and recovery script
    rows: steps
    columns:
      - { header: "#", value: id, width: 5 }
      - { header: Question, value: title, width: 26 }
      - { header: Answer, value: answer, width: 25 }
      - { header: Origin, value: origin, width: 9 }
      - { header: Expected, value: expected, width: 30 }
      - { header: Observed, value: observed, width: 50 }
      - { header: Verdict, value: verdict, width: 11, as: verdict }
      - { header: Evidence, value: evidence, width: 20 }
      - { header: Notes, value: note, width: 14 }

  - name: Orders
    title: Orders before and after each failure
    rows: orders
    backs: orders
    empty: No order was resting at a failure.
    columns:
      - { header: Failure, value: failure, width: 11 }
      - { header: Group, value: group, width: 12 }
      - { header: ClOrdID, value: order, width: 18 }
      - { header: OrderID, value: orderId, width: 12 }
      - { header: Contract, value: contract, width: 13 }
      - { header: Side, value: side, width: 7 }
      - { header: Quantity, value: quantity, width: 10, as: decimal }
      - { header: Price, value: price, width: 10, as: decimal }
      - { header: Kind, value: kind, width: 13 }
      - { header: Before, value: before, width: 9 }
      - { header: After, value: after, width: 10 }
      - { header: Expected, value: expected, width: 10 }
      - { header: "Last Report ({zone})", value: changedAt, width: 17, as: time }

  - name: Recovered messages
    title: Messages that filled a gap
    rows: recovered
    backs: missed-messages
    empty: No message was recovered.
    columns:
      - { header: Session, value: session, width: 12 }
      - { header: Sender, value: sender, width: 12 }
      - { header: MsgSeqNum, value: seq, width: 12, as: sequence }
      - { header: "Received ({zone})", value: time, width: 17, as: time }
      - { header: Message, value: message, width: 18 }
      - { header: Detail, value: detail, width: 50 }
      - { header: Evidence, value: evidence, width: 36 }

  - name: Trades to read out
    title: Orders and trades on the drop copy since its failure
    rows: trades
    section: 4
    empty: The drop copy has no order or trade since its failure.
    columns:
      - { header: What, value: what, width: 15 }
      - { header: "Time ({zone})", value: time, width: 17, as: time }
      - { header: ClOrdID, value: order, width: 18 }
      - { header: OrderID, value: orderId, width: 12 }
      - { header: Contract, value: contract, width: 13 }
      - { header: Side, value: side, width: 7 }
      - { header: Quantity, value: quantity, width: 10, as: decimal }
      - { header: Price, value: price, width: 10, as: decimal }
      - { header: Kind, value: kind, width: 13 }
      - { header: ExecID, value: execId, width: 12 }
      - { header: Recovered, value: recovered, width: 10 }
      - { header: Against Order Entry, value: reconciled, width: 20 }

  - name: Sessions
    title: FIX sessions in the input
    rows: sessions
    columns:
      - { header: Session, value: session, width: 34 }
      - { header: Role, value: role, width: 13 }
      - { header: "From ({zone})", value: from, width: 27, as: time }
      - { header: "To ({zone})", value: to, width: 27, as: time }
      - { header: Messages, value: messages, width: 11, as: count }
      - { header: Logons, value: logons, width: 9 }
