import { ID } from "../../support/fix.js";
import { proveRehearsal } from "../../support/rehearsal.js";

// These record a time, a choice or the operator's word. Without their evidence they are undecided, never failed.
await proveRehearsal(ID, { cannotFail: ["1.1", "1.2", "1.5", "4.1", "4.2", "4.4"] });
