import { proveRehearsal } from "../support/rehearsal.js";

await proveRehearsal("opra-symbol-distribution-2020");
await proveRehearsal("opra-series-mapping");
