/** An IPv4 address as a signed 32-bit integer, which V8 keeps unboxed. */
export type Ipv4 = number;

export interface Endpoint {
  address: Ipv4;
  port: number;
}

export interface Subnet {
  address: Ipv4;
  mask: number;
}

export function parseIpv4(text: string): Ipv4 | undefined {
  if (!/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) return undefined;
  const parts = text.split(".").map(Number);
  return parts.some((part) => part > 255) ? undefined : parts.reduce((sum, part) => (sum << 8) | part);
}

export function formatIpv4(address: Ipv4): string {
  return `${address >>> 24}.${(address >>> 16) & 255}.${(address >>> 8) & 255}.${address & 255}`;
}

/** Reads "233.252.0.1:11001". */
export function parseEndpoint(text: string): Endpoint | undefined {
  const [, host = "", digits] = /^([\d.]+)\s*:\s*(\d{1,5})$/.exec(text.trim()) ?? [];
  const [address, port] = [parseIpv4(host), Number(digits)];
  return address !== undefined && port > 0 && port < 65536 ? { address, port } : undefined;
}

export function formatEndpoint({ address, port }: Endpoint): string {
  return `${formatIpv4(address)}:${port}`;
}

/** Reads "192.0.2.0/24", or a single address. */
export function parseSubnet(text: string): Subnet | undefined {
  const [, host = "", digits = "32"] = /^([\d.]+)(?:\s*\/\s*(\d{1,2}))?$/.exec(text.trim()) ?? [];
  const [address, bits] = [parseIpv4(host), Number(digits)];
  if (address === undefined || bits > 32) return undefined;
  const mask = bits === 0 ? 0 : -1 << (32 - bits);
  return { address: address & mask, mask };
}

export function inSubnet(address: Ipv4, subnet: Subnet): boolean {
  return (address & subnet.mask) === subnet.address;
}

export function subnetsOverlap(a: Subnet, b: Subnet): boolean {
  return inSubnet(a.address, b) || inSubnet(b.address, a);
}
