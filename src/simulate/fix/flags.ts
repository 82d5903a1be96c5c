/** The flags of `simulate` that only CCG's side takes. */
export const flags = {};
