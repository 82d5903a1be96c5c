/** The flags of `simulate` that only OPRA's side takes. */
export const flags = {};
