// The bundle's entry: what cli/launch.ts and oclif take from it.
import book from "./book.js";
import compare from "./compare.js";
import completion from "./completion.js";
import decode from "./decode.js";
import demo from "./demo.js";
import doctor from "./doctor.js";
import fill from "./fill.js";
import init from "./init.js";
import list from "./list.js";
import merge from "./merge.js";
import pack from "./pack.js";
import route from "./route.js";
import run from "./run.js";
import show from "./show.js";
import simulate from "./simulate.js";
import validate from "./validate.js";
import watch from "./watch.js";

export { main } from "../cli/main.js";

export const COMMANDS = {
  book,
  compare,
  completion,
  decode,
  demo,
  doctor,
  fill,
  init,
  list,
  merge,
  pack,
  route,
  run,
  show,
  simulate,
  validate,
  watch,
};
