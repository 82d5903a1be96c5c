import type { Frame } from "../capture/frame.js";

/** LINKTYPE_ numbers, and the DLT_RAW values that some systems write in their place. */
const NULL = 0;
export const ETHERNET = 1;
const RAW_BSD = 12;
const RAW_OPENBSD = 14;
const RAW = 101;
const LOOP = 108;
const LINUX_SLL = 113;
const IPV4 = 228;
const IPV6 = 229;
const LINUX_SLL2 = 276;

export const NOT_IP = -1;
export const UNKNOWN_LINK = -2;

/** Where a link's header has its EtherType, and where the header ends. */
export interface TypedHeader {
  typeAt: number;
  payloadAt: number;
}

const ETHERNET_HEADER: TypedHeader = { typeAt: 12, payloadAt: 14 };
const SLL_HEADER: TypedHeader = { typeAt: 14, payloadAt: 16 };
const SLL2_HEADER: TypedHeader = { typeAt: 0, payloadAt: 20 };

export function typedHeaderOf(linkType: number): TypedHeader | undefined {
  if (linkType === ETHERNET) return ETHERNET_HEADER;
  if (linkType === LINUX_SLL) return SLL_HEADER;
  return linkType === LINUX_SLL2 ? SLL2_HEADER : undefined;
}

/** Where the IP header starts in the frame's bytes, or NOT_IP or UNKNOWN_LINK. */
export function findIp(frame: Frame): number {
  const { start } = frame;
  const header = typedHeaderOf(frame.linkType);
  if (header) return afterTags(frame, start + header.typeAt, start + header.payloadAt);
  switch (frame.linkType) {
    case NULL:
    case LOOP:
      // The address family's value and byte order vary by system; the IP header's version says the same.
      return start + 4;
    case RAW:
    case RAW_BSD:
    case RAW_OPENBSD:
    case IPV4:
    case IPV6:
      return start;
    default:
      return UNKNOWN_LINK;
  }
}

/** Steps over 802.1Q and 802.1ad tags, and the older QinQ tag 0x9100. */
function afterTags({ view, end }: Frame, firstType: number, firstPayload: number): number {
  for (let typeAt = firstType, payload = firstPayload; payload <= end; typeAt = payload + 2, payload += 4) {
    const type = view.getUint16(typeAt);
    if (type === 0x0800 || type === 0x86dd) return payload;
    if (type !== 0x8100 && type !== 0x88a8 && type !== 0x9100) break;
  }
  return NOT_IP;
}
