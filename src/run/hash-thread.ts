import { parentPort, workerData } from "node:worker_threads";
import { type Sized, sha256OfEach } from "../base/digest.js";

parentPort?.postMessage(await sha256OfEach(workerData as Sized[]));
