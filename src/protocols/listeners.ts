import type { Receiver } from "./protocol.js";

/** The receiver as one that takes no datagram away from those after it. TCP and logs are offered to all anyway. */
export function overhearing(receiver: Receiver): Receiver {
  return {
    datagram(packet) {
      receiver.datagram?.(packet);
      return false;
    },
    connection: receiver.connection?.bind(receiver),
    record: receiver.record?.bind(receiver),
    advance: receiver.advance?.bind(receiver),
  };
}
