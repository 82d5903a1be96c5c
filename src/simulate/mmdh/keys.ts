import { createCipheriv, createDecipheriv, createDiffieHellman, createHash, type DiffieHellman } from "node:crypto";
import { LOGON, SEND_KEY } from "../../protocols/mmdh/layouts.js";
import type { Random } from "../random.js";
import { encodeBody } from "./encode.js";
import { type Conventions, GROUP } from "./unconfirmed.js";

const NUMBER = 128;
const IV = 16;
const PRIVATE_KEY = 32;
export const LONGEST_PASSWORD = 20;

/** Offsets from MsgSize. The decoder's layouts leave these fields out, so that nothing can print them. */
const SEND_KEY_AT = { prime: 4, generator: 132, subgroup: 260, publicKey: 388, iv: 516 };
const LOGON_AT = { clientKey: 20, password: 148, newPassword: 169 };

export interface Passwords {
  password: string;
  newPassword?: string | undefined;
}

export interface Credentials extends Passwords {
  username: string;
  internalSeqNum: number;
}

/** Making one tests its prime, which costs as much as a hundred exchanges. */
const engines = new Map<string, DiffieHellman>();

/** Numbers are big-endian here, and take the wire's order only as they are read and written. */
function power(base: Buffer, exponent: Buffer, prime: Buffer): Buffer {
  const name = prime.toString("hex");
  const engine = engines.get(name) ?? createDiffieHellman(prime);
  engines.set(name, engine);
  engine.setPrivateKey(exponent);
  return engine.computeSecret(base);
}

const numberOf = (bytes: Buffer): bigint => BigInt(`0x${bytes.toString("hex")}`);
const bytesOf = (value: bigint): Buffer => Buffer.from(value.toString(16).padStart(2 * NUMBER, "0"), "hex");

/** From the seed, so that a rehearsal can be repeated. That is why these keys protect nothing. */
function seeded(length: number, random: Random): Buffer {
  return Buffer.from(Array.from({ length }, () => random.below(256)));
}

function ordered(number: Buffer, { byteOrder }: Conventions): Buffer {
  return byteOrder === "big" ? number : Buffer.from(number).reverse();
}

function numberAt(body: Buffer, at: number, conventions: Conventions): Buffer {
  return ordered(body.subarray(at, at + NUMBER), conventions);
}

function cipherOf(secret: Buffer, iv: Buffer, conventions: Conventions): [name: string, key: Buffer, iv: Buffer] {
  const name = conventions.cfbSegment === 8 ? "aes-256-cfb8" : "aes-256-cfb";
  return [name, createHash("sha256").update(ordered(secret, conventions)).digest(), iv];
}

/** The server's half of one connection's key exchange. */
export class ServerKey {
  private readonly privateKey: Buffer;
  private readonly iv: Buffer;

  constructor(
    private readonly conventions: Conventions,
    random: Random,
  ) {
    this.privateKey = seeded(PRIVATE_KEY, random);
    this.iv = seeded(IV, random);
  }

  /** The body of Send Key (1105). */
  offer(): Buffer {
    const { prime, generator } = GROUP;
    const body = encodeBody({ msgType: SEND_KEY });
    const write = (number: Buffer, at: number): number => ordered(number, this.conventions).copy(body, at);
    write(prime, SEND_KEY_AT.prime);
    write(bytesOf(numberOf(generator)), SEND_KEY_AT.generator);
    write(bytesOf(numberOf(prime) / 2n), SEND_KEY_AT.subgroup);
    write(power(generator, this.privateKey, prime), SEND_KEY_AT.publicKey);
    this.iv.copy(body, SEND_KEY_AT.iv);
    return body;
  }

  /** The passwords in the body of a Logon (1101), or undefined if the client's key is not in the group's range. */
  open(logon: Buffer, cfbSegment = this.conventions.cfbSegment): Passwords | undefined {
    const { prime } = GROUP;
    const clientKey = numberAt(logon, LOGON_AT.clientKey, this.conventions);
    if (numberOf(clientKey) < 2n || numberOf(clientKey) > numberOf(prime) - 2n) return undefined;
    const secret = this.secretWith(clientKey);
    if (!secret) return undefined;
    const cipher = cipherOf(secret, this.iv, { ...this.conventions, cfbSegment });
    const read = (at: number): string =>
      createDecipheriv(...cipher)
        .update(logon.subarray(at + 1, at + 1 + Math.min(LONGEST_PASSWORD, logon.readUInt8(at))))
        .toString("latin1");
    return { password: read(LOGON_AT.password), newPassword: read(LOGON_AT.newPassword) || undefined };
  }

  /** Some versions of OpenSSL also refuse a key that is outside the subgroup. */
  private secretWith(clientKey: Buffer): Buffer | undefined {
    try {
      return power(clientKey, this.privateKey, GROUP.prime);
    } catch {
      return undefined;
    }
  }
}

/** The body of the Logon that answers a Send Key's. With none to answer, the passwords have only their lengths. */
export function sealLogon(
  { username, internalSeqNum, password, newPassword = "" }: Credentials,
  sendKey: Buffer | undefined,
  conventions: Conventions,
  random: Random,
): Buffer {
  const body = encodeBody({
    msgType: LOGON,
    username,
    logonInternalSeqNum: internalSeqNum,
    encryptedPasswordLen: password.length,
    encryptedNewPasswordLen: newPassword.length,
  });
  if (!sendKey) return body;
  const privateKey = seeded(PRIVATE_KEY, random);
  const raised = (at: number): Buffer =>
    power(numberAt(sendKey, at, conventions), privateKey, numberAt(sendKey, SEND_KEY_AT.prime, conventions));
  ordered(raised(SEND_KEY_AT.generator), conventions).copy(body, LOGON_AT.clientKey);
  const iv = sendKey.subarray(SEND_KEY_AT.iv, SEND_KEY_AT.iv + IV);
  const cipher = cipherOf(raised(SEND_KEY_AT.publicKey), iv, conventions);
  const write = (text: string, at: number): number =>
    createCipheriv(...cipher)
      .update(text, "latin1")
      .copy(body, at + 1);
  write(password, LOGON_AT.password);
  write(newPassword, LOGON_AT.newPassword);
  return body;
}
