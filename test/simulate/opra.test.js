import { proveRehearsal } from "../support/rehearsal.js";

await proveRehearsal("opra-failover-2026", { cannotFail: ["2", "5", "6"] });
