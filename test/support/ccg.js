import { parseEndpoint } from "../../src/net/address.ts";
import { prepare } from "../../src/run/prepare.ts";
import { SERVICES } from "../../src/simulate/fix/acceptor.ts";
import { encodeFix, utcTimestamp } from "../../src/simulate/fix/encode.ts";
import { Exchange } from "../../src/simulate/fix/exchange.ts";
import { inbox } from "../../src/simulate/fix/inbox.ts";
import { Venue } from "../../src/simulate/fix/venue.ts";
import { VirtualWorld } from "../../src/simulate/virtual-world.ts";
import { fields, ID, START } from "./fix.js";

export const order = (id, more = "") => `11=${id} ${more} 55=FTSE 54=1 38=10 40=2 44=99.5`;

/**
 * Runs `play` against the CCG's acceptors on a virtual clock. `dial` gives a bare connection, whose `say` sends one
 * message and returns the answers, each as an object of its fields by tag.
 */
export async function atExchange(play, { set = [] } = {}) {
  const told = [];
  const services = SERVICES.map((name, index) => ({ name, address: parseEndpoint(`192.0.2.9:${index + 1}`) }));
  const world = new VirtualWorld({ start: START, seed: 1, services, record() {}, tell: (text) => told.push(text) });
  const exchange = new Exchange(world, new Venue((await prepare({ checklist: ID, set })).checklist));
  const dial = async ({ service = "order-entry", sender = "ITM", version = "FIX.4.4", next = 1 } = {}) => {
    const link = await world.connect(service);
    const heard = [];
    link.onData = inbox((message) => heard.push(Object.fromEntries(message.fields)));
    const peer = { link, next };
    peer.listen = (length = 5) => world.sleep(length).then(() => heard.splice(0));
    peer.encode = (type, text, seq = peer.next++) =>
      encodeFix(
        version,
        fields(`35=${type} 34=${seq} 49=${sender} 56=CCG 52=${utcTimestamp(world.now())} ${text ?? ""}`),
      );
    peer.say = (...message) => {
      link.write(peer.encode(...message));
      return peer.listen();
    };
    peer.logOn = (text = "") => peer.say("A", `${text} 98=0 108=30`);
    return peer;
  };
  const loggedOn = async (text, options) => {
    const peer = await dial(options);
    await peer.logOn(text);
    return peer;
  };
  await world.run(async () => {
    for (const port of [exchange.entry, exchange.copy]) port.start();
    await play({ dial, loggedOn, exchange, told });
  });
}
