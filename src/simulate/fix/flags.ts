import { Flags } from "@oclif/core";

/** The flags of `simulate` that only CCG's side takes. */
export const flags = {
  "available-value": Flags.string({
    summary: "What a UC says of a contract that is back. Default: the opposite of unavailableValue (0, 1, Y or N).",
    helpValue: "VALUE",
    helpGroup: "CCG",
  }),
  "fix-version": Flags.string({
    summary: "The FIX version of the built-in client. Default: 5.0.",
    options: ["4.2", "4.4", "5.0"],
    helpGroup: "CCG",
  }),
};
