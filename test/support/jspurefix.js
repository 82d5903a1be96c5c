import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { file } from "./files.js";

const require = createRequire(import.meta.url);
// jspurefix needs this loaded first, and brings it.
createRequire(require.resolve("jspurefix"))("reflect-metadata");
const { AsciiSession, EmptyLogFactory, SessionLauncher } = require("jspurefix");

/** Not the placeholders, so that a rehearsal with these shows that the user's settings are used. */
export const VENUE = ["availabilityTag=7001", "unavailableValue=N", "cancelOnDisconnectTag=7002"];
const CONTRACTS = ["FTSE", "CAC"];

/** jspurefix's FIX 4.4 dictionary with the venue's additions, as a firm would make it. */
function dictionary() {
  const uc = '<field name="Symbol" required="Y"/><field name="Available" required="Y"/>';
  return file(
    "venue.xml",
    readFileSync(require.resolve("jspurefix/data/FIX44.xml"), "utf8")
      .replace("<messages>", `$&<message name="ContractAvailability" msgtype="UC" msgcat="app">${uc}</message>`)
      .replace(/<message name=.Logon.[^>]*>/, '$&<field name="CancelOnDisconnect" required="N"/>')
      .replace("<fields>", '$&<field number="7001" name="Available" type="STRING"/>')
      .replace("<fields>", '$&<field number="7002" name="CancelOnDisconnect" type="STRING"/>'),
  );
}

/** Keeps what reaches the application, and what the engine sends. It has the engine check each message's form. */
class Listener extends AsciiSession {
  checkMsgIntegrity = true;
  reports = [];
  sent = [];

  onApplicationMsg(type, view) {
    if (type === "8") this.reports.push(view.toObject());
  }

  onEncoded(type) {
    this.sent.push(type);
  }

  onLogon() {
    return true;
  }

  onReady() {}
  onDecoded() {}
  onStopped() {}
}

/** Goes through the script on what it reads from the wire, with no operator. */
class Trader extends Listener {
  count = 0;
  down = undefined;

  order(name, TimeInForce = "0") {
    this.send("D", {
      ...{ ClOrdID: `J${++this.count}`, Instrument: { Symbol: name }, Side: "1", TransactTime: new Date() },
      ...{ OrderQtyData: { OrderQty: 10 }, OrdType: "2", Price: 99.25, TimeInForce },
    });
  }

  onReady() {
    if (this.count === 0) for (const name of CONTRACTS) for (const kind of ["0", "1"]) this.order(name, kind);
  }

  onApplicationMsg(type, view) {
    super.onApplicationMsg(type, view);
    const name = view.getString(55);
    if (type === "UC" && view.getString(7001) === "N") {
      this.down = name;
      for (const each of CONTRACTS) this.order(each);
    } else if (type === "UC") this.send("AF", { MassStatusReqID: `S${++this.count}`, MassStatusReqType: 7 });
    else if (view.getString(912) === "Y") this.order(this.down);
    else if (view.getString(150) === "4" && !this.down) this.order(name);
  }
}

/** Starts one session, which reconnects by itself. `session` is there once it has started. */
export function startEngine(address, { trades, ...description }) {
  const [host, port] = address.split(":");
  const retries = { reconnectSeconds: 0.2, recoveryAttemptSeconds: 0.05, backoffFailConnectSeconds: 0.05 };
  const application = { type: "initiator", name: "firm", protocol: "ascii", resilient: true, ...retries };
  const launcher = new (class extends SessionLauncher {
    makeFactory() {
      return {
        makeSession: (config) => {
          this.session = new (trades ? Trader : Listener)(config);
          return this.session;
        },
      };
    }
  })(
    {
      application: { ...application, tcp: { host, port: Number(port) }, dictionary: dictionary() },
      ...{ BeginString: "FIX.4.4", HeartBtInt: 30, ResetSeqNumFlag: false, ...description },
    },
    null,
    new EmptyLogFactory(),
  );
  launcher.finished = launcher.run();
  return launcher;
}
