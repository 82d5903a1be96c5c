import { parentPort, workerData } from "node:worker_threads";
import { digestsOfEach } from "../base/digest.js";

parentPort?.postMessage(await digestsOfEach(...(workerData as Parameters<typeof digestsOfEach>)));
