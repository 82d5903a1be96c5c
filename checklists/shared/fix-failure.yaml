# The checks of a FIX venue's failure drill. $failure is gateway, router, engine or drop-copy.
format: 1
protocol: fix

define:
  disconnection:
    - id: disconnection
      expected: the connection ends without a Logout
      expect: { event: disconnected, failure: $failure, as: loss }
      answer: $loss.time

  reconnection:
    - id: reconnection
      expected: the exchange answers a new Logon
      expect: { event: reconnected, failure: $failure, as: reply }
      answer: $reply.time

  missed-messages:
    - id: missed-messages
      expected: every missed sequence number is replayed or gap-filled, with no reset
      expect: { event: recovery, failure: $failure, must: { reset: false, outstanding: 0, rejected: false } }
      answer: Success

  set-up:
    - id: set-up
      title: set-up
      expected: a mixture of GTC and Normal Limit orders is resting at the failure
      triggers: first
      optional: true
      expect: { event: set-up, failure: $failure, must: { gtc: { min: 1 }, limit: { min: 1 } } }
      otherwise: not-observed

  # $group is limit, gtc, available or unavailable.
  order-status:
    - id: orders
      expected: $expected
      expect: { event: orders, failure: $failure, group: $group, as: orders, must: { unexpected: 0 } }
      answer: $orders.states
      labels: { active: Active, pulled: Rejected }
      optional: true
      triggers: first

  # Leaves a question pending, and not unobserved, while the settings do not say how to read a UC.
  availability:
    - id: availability-settings
      expected: settings that say where a UC marks a contract unavailable
      failsOn: { event: unread-availability }

  contracts-unavailable:
    - use: availability
    - id: unavailable
      expected: Contract Availability (UC) marks contracts unavailable
      triggers: first
      optional: true
      expect: { event: unavailable, failure: $failure, must: { rejected: false } }
      answer: Success

  other-orders:
    - use: availability
    - use: order-status
      with: { failure: $failure, group: available, expected: orders in the other contracts stay active }
    - { use: set-up, with: { failure: $failure } }

  affected-orders:
    - use: availability
    - use: order-status
      with:
        failure: $failure
        group: unavailable
        expected: under cancel on disconnect the Normal Limit orders are pulled and the GTC orders stay; without it all stay
    - { use: set-up, with: { failure: $failure } }

  rejected-order:
    - use: availability
    - id: order
      expected: every order into an unavailable contract is rejected
      triggers: every
      optional: true
      expect: { event: submission, failure: $failure, into: unavailable, as: order, must: { state: rejected } }
      answer: $order.state
      labels: { active: Active, rejected: Rejected }

  # $into is available or restored.
  accepted-order:
    - use: availability
    - id: order
      expected: the first order into a contract that is $into is accepted
      triggers: first
      optional: true
      expect: { event: submission, failure: $failure, into: $into, as: order, must: { state: active } }
      answer: $order.state
      labels: { active: Active, rejected: Rejected }

  mass-status:
    - use: availability
    - id: mass-status
      expected: after the restart, an Order Mass Status Request before any order or Logout
      triggers: first
      optional: true
      expect: { event: mass-status, failure: $failure, must: { requested: true, complete: true, disagreements: 0 } }
      answer: Success
