import { proveRehearsal } from "../support/rehearsal.js";

const role = "participant";
// What OPRA gets wrong is tried in full on a subscriber.
const tried = ({ by, name }) => by === "client" || name.startsWith("quotes-stop");
await proveRehearsal("opra-failover-2026", { role, tried, lines: "1-2" });
await proveRehearsal("opra-gth-failover-2026", { role, tried, lines: "201-202", cannotFail: ["7"] });
await proveRehearsal("opra-failover-2020", { role, tried, lines: "1-2,91", cannotFail: ["8"] });
