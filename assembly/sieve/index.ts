// The sieve: all that can be learnt from a capture's records without knowing what came before. The kernel includes it,
// and another thread runs it alone over the kernel's memory. So it must have no static data, and allocate nothing.
export { sift } from "./records";
export { empty } from "./tray";
