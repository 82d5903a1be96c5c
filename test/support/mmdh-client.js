import { createCipheriv, createHash } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";

/** A feed handler over a real socket, written from the wire format. It shares no code with the simulator. */

function power(base, exponent, modulus) {
  let result = 1n;
  for (let [square, left] = [base, exponent]; left > 0n; [square, left] = [(square * square) % modulus, left >> 1n])
    if (left & 1n) result = (result * square) % modulus;
  return result;
}

function body(type, size) {
  const bytes = Buffer.alloc(size);
  bytes.writeUInt16LE(size, 0);
  bytes.writeUInt16LE(type, 2);
  return bytes;
}

export class Handler {
  /** The last InternalSeqNum received. */
  last = 0;

  constructor(services, { littleEndian = false, cipher = "aes-256-cfb" } = {}) {
    Object.assign(this, { services, cipher, order: (bytes) => (littleEndian ? Buffer.from(bytes).reverse() : bytes) });
  }

  /** Resolves once Send Key has come. `closed` settles when the connection ends. */
  async open(node = "primary") {
    const [host, port] = this.services[node].split(":");
    const socket = connect({ host, port: Number(port), noDelay: true }).on("error", () => {});
    const link = { socket, closed: new Promise((resolve) => socket.on("close", resolve)) };
    link.send = (message = Buffer.alloc(0)) => {
      const header = Buffer.alloc(20);
      header.writeUInt16LE(20 + message.length);
      socket.write(Buffer.concat([header, message]));
    };
    let [held, inSnapshot] = [Buffer.alloc(0), false];
    socket.on("data", (bytes) => {
      held = Buffer.concat([held, bytes]);
      while (held.length >= 20 && held.length >= held.readUInt16LE()) {
        const frame = held.subarray(0, held.readUInt16LE());
        held = held.subarray(frame.length);
        const type = frame.length > 20 ? frame.readUInt16LE(22) : 0;
        if (type === 1202 || type === 203) inSnapshot = type === 1202;
        if (type === 203) this.last = frame.readUInt32LE(24);
        if (type > 0 && type < 203 && !inSnapshot) this.last = frame.readUInt32LE(8);
        socket.emit(`type ${type}`, frame.subarray(20));
      }
    });
    [link.sendKey] = await once(socket, "type 1105");
    return link;
  }

  /** Logs on over a new connection, and asks for a refresh if one is required. */
  async logOn({ username = "REHEARSAL", password = "Rehearse1", newPassword = "", from = 0, node, clientKey } = {}) {
    const link = await this.open(node);
    const { sendKey, socket } = link;
    const number = (at) => BigInt(`0x${this.order(sendKey.subarray(at, at + 128)).toString("hex")}`);
    const bytes = (value) => this.order(Buffer.from(value.toString(16).padStart(256, "0"), "hex"));
    const [prime, generator, subgroup, serverKey] = [4, 132, 260, 388].map(number);
    const secret = 0x1234_5678_9abc_def1n;
    const key = createHash("sha256")
      .update(bytes(power(serverKey, secret, prime)))
      .digest();
    const logon = body(1101, 190);
    logon.write(username, 4);
    logon.writeUInt32LE(from, 16);
    bytes(clientKey ?? power(generator, secret, prime)).copy(logon, 20);
    for (const [at, text] of [
      [148, password],
      [169, newPassword],
    ])
      logon[at] = createCipheriv(this.cipher, key, sendKey.subarray(516))
        .update(text)
        .copy(logon, at + 1);
    link.send(logon);
    const [response] = await once(socket, "type 1102");
    Object.assign(link, { status: response[6], expiryDays: response[7] });
    link.inSubgroup = () => power(serverKey, subgroup, prime) === 1n;
    const beat = setInterval(link.send, 1000 * response.readUInt16LE(4));
    socket.on("close", () => clearInterval(beat));
    if (link.status === 101) link.send(body(1201, 4));
    link.leave = () => socket.end() && link.closed;
    return link;
  }
}
