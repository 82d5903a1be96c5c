import { UserError } from "../../base/errors.js";
import type { Checklist } from "../../checklist/model.js";
import type { FixSettings } from "../../protocols/fix/settings.js";
import { TAG } from "../../protocols/fix/tags.js";
import { asksCancelOnDisconnect, contractTagOf, NO_SYMBOL } from "../../protocols/fix/venue.js";
import type { FixField } from "./encode.js";
import type { Received } from "./inbox.js";

/** Made up, from the range that FIX leaves to venues. They are not the CCG's. */
const PLACEHOLDERS = { availabilityTag: 9901, unavailableValue: "0", cancelOnDisconnectTag: 9902 } as const;
const OPPOSITES: Readonly<Record<string, string>> = { 0: "1", 1: "0", Y: "N", N: "Y" };
/** The fields that name a contract, which the exchange sends back as they came. */
const INSTRUMENT = [TAG.Symbol, TAG.SecurityID, TAG.SecurityIDSource, TAG.SecurityExchange];

export interface Contract {
  name: string;
  /** The tag that has its name. */
  tag: number;
  fields: readonly FixField[];
}

/** What the venue does in its own way: the user's settings, with placeholders where there are none. */
export class Venue {
  readonly settings: FixSettings & { availabilityTag: number; unavailableValue: string };
  /** The settings that the user did not give, as they would be typed. */
  readonly placeholders: Record<string, string>;
  readonly availableValue: string;

  constructor({ settings }: Checklist, availableValue: string | undefined) {
    const given = Object.fromEntries(
      [...settings].flatMap(([name, { value }]) => (value === undefined ? [] : [[name, value]])),
    ) as FixSettings;
    // The setting cancelOnDisconnect counts only where there is no tag.
    const needed = (name: string): boolean =>
      !(name in given) && (name !== "cancelOnDisconnectTag" || given.cancelOnDisconnect === undefined);
    const made = Object.entries(PLACEHOLDERS).filter(([name]) => needed(name));
    this.settings = { ...Object.fromEntries(made), ...given } as Venue["settings"];
    this.placeholders = Object.fromEntries(made.map(([name, value]) => [name, String(value)]));
    const { unavailableValue } = this.settings;
    const available = availableValue ?? (Object.hasOwn(OPPOSITES, unavailableValue) && OPPOSITES[unavailableValue]);
    if (!available || available === unavailableValue)
      throw new UserError(
        `a UC marks a contract unavailable with "${unavailableValue}"; give another value for an available one with --available-value`,
      );
    this.availableValue = available;
    for (const name of ["availabilityTag", "cancelOnDisconnectTag", "contractTag"] as const) {
      const tag = this.settings[name];
      if (tag !== undefined && !(Number.isInteger(tag) && tag > 0 && tag < 1e9))
        throw new UserError(`${name}: ${tag} is not a FIX tag; give a whole number from 1 up`);
    }
  }

  contractOf(message: Received): Contract | undefined {
    const tag = contractTagOf(message, this.settings.contractTag);
    const name = message.get(tag);
    if (name === undefined || name === NO_SYMBOL) return undefined;
    return { name, tag, fields: message.echo(...new Set([...INSTRUMENT, tag])) };
  }

  /** A contract for the built-in client or the analyst. */
  contractNamed(name: string): Contract {
    const tag = this.settings.contractTag ?? TAG.Symbol;
    return { name, tag, fields: [...new Set([TAG.Symbol, tag])].map((each) => [each, name]) };
  }

  cancelsOnDisconnect(logon: Received): boolean {
    const { cancelOnDisconnectTag: tag, cancelOnDisconnect = false } = this.settings;
    return tag === undefined ? cancelOnDisconnect : asksCancelOnDisconnect(logon, tag);
  }

  /** The body of a Contract Availability (UC). */
  availability({ tag, name }: Contract, available: boolean): FixField[] {
    const { availabilityTag, unavailableValue } = this.settings;
    const madeUp = "availabilityTag" in this.placeholders;
    return [
      [tag, name],
      [availabilityTag, available ? this.availableValue : unavailableValue],
      [TAG.Text, madeUp ? `REHEARSAL: tag ${availabilityTag} is a placeholder, not the venue's` : undefined],
    ];
  }

  briefing(): string[] {
    const { availabilityTag, unavailableValue, cancelOnDisconnectTag, cancelOnDisconnect } = this.settings;
    const marked = (name: string, value: string | number): string =>
      name in this.placeholders ? `${value} (PLACEHOLDER; set ${name})` : String(value);
    return [
      "Log on with any CompIDs, a different pair on each port, in FIX 4.2 or later.",
      cancelOnDisconnectTag === undefined
        ? `Cancel on disconnect is ${cancelOnDisconnect ? "on" : "off"}, as the setting cancelOnDisconnect says.`
        : `A Logon asks for cancel on disconnect with 1 or Y in tag ${marked("cancelOnDisconnectTag", cancelOnDisconnectTag)}.`,
      `A UC has tag ${marked("availabilityTag", availabilityTag)}: ${marked("unavailableValue", unavailableValue)} is unavailable, ${this.availableValue} available.`,
    ];
  }
}
