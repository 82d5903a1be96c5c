// What the kernel asks of its caller, src/protocols/opra/kernel/kernel.ts.

/** The line has had every zero quote that it was owed, and has no gap open. */
export declare function audited(line: i32): void;

/** Throws: the kernel's memory is used up. */
export declare function exhausted(): void;
