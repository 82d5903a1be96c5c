import { proveRehearsal } from "../support/rehearsal.js";

// For a subscriber, the market's opening owes nothing that the next step does not. No script's end can fail.
const lines = "1-2";
await proveRehearsal("opra-failover-2026", { lines: "1-2,220", cannotFail: ["5"] });
await proveRehearsal("opra-failover-2026", { lines, only: ["5"] });
await proveRehearsal("opra-gth-failover-2026", { lines: "201-202", cannotFail: ["7"] });
await proveRehearsal("opra-failover-2020", { lines: "1-2,91", cannotFail: ["5", "8"] });
