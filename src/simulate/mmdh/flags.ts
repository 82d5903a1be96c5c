/** The flags of `simulate` that only HKEX's side takes. */
export const flags = {};
