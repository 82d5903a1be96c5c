import type { Protocol } from "./protocol.js";

/** Each is loaded only when it is needed. */
const PROTOCOLS = {
  opra: async (): Promise<Protocol> => (await import("./opra/index.js")).opra,
  mmdh: async (): Promise<Protocol> => (await import("./mmdh/index.js")).mmdh,
  fix: async (): Promise<Protocol> => (await import("./fix/index.js")).fix,
};

export type ProtocolId = keyof typeof PROTOCOLS;
export const PROTOCOL_IDS = Object.keys(PROTOCOLS) as ProtocolId[];

export function loadProtocol(id: ProtocolId): Promise<Protocol> {
  return PROTOCOLS[id]();
}
