/** What the exchange can be told to get wrong. */
export const EXCHANGE_FAULTS = {
  "wrong-limit-orders":
    "Normal Limit orders are kept where they should be pulled, or pulled where they should be kept.",
  "wrong-gtc-orders": "GTC orders are pulled where they should be kept, or kept where they should be pulled.",
  "resend-refused": "The exchange answers the ResendRequest with a SequenceReset, and sends nothing again.",
  "other-orders-pulled": "Normal Limit orders in the contracts that are still available are pulled.",
  "unavailable-order-accepted": "An order into an unavailable contract is accepted.",
  "available-order-rejected": "An order into an available contract is rejected.",
  "restored-order-rejected": "An order into a restored contract is rejected.",
  "status-cut-short": "The reply to the Order Mass Status Request stops before its last report.",
  "status-omits-order": "The reply to the Order Mass Status Request leaves an active order out.",
  "status-shows-unreported-fill": "The reply to the Order Mass Status Request shows a fill that was never reported.",
  "status-rejected": "The Order Mass Status Request is rejected.",
} as const;

/** What the built-in client can be told to get wrong. */
export const CLIENT_FAULTS = {
  "reset-at-logon": "The client resets the sequence numbers when it logs on again.",
  "no-resend-request": "The client ignores the gap, and never asks for what it missed.",
  "rejects-resent-reports": "The client's engine rejects the reports that are sent again.",
  "rejects-availability": "The client's engine rejects the UC, as one does whose dictionary lacks it.",
  "rejects-status-reports": "The client's engine rejects the reply to its Order Mass Status Request.",
  "no-status-request": "The client goes on without an Order Mass Status Request.",
} as const;

export type Mistake = keyof typeof EXCHANGE_FAULTS | keyof typeof CLIENT_FAULTS;
