/** Exit codes. CI gates depend on them. */
export const EXIT = { pass: 0, fail: 1, error: 2, incomplete: 3 } as const;
