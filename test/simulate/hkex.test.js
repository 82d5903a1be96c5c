import { proveRehearsal } from "../support/rehearsal.js";

await proveRehearsal("hkex-mmdh", { "peak-rate": 20 });
