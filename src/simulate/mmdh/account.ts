import { STATUS } from "./status.js";
import { FAILURES_TO_LOCK, meetsPolicy, PASSWORD_LIFE_DAYS } from "./unconfirmed.js";

/** What a Logon claims. `password` and `newPassword` are undefined where the server does not read them. */
export interface Claim {
  username: string;
  password: string | undefined;
  changes: boolean;
  newPassword: string | undefined;
}

/** The client's account, which the primary and the secondary server share. */
export class Account {
  /** 1 is the next day, and 0 has expired. */
  expiryDays = PASSWORD_LIFE_DAYS;
  /** Which password that the server does not read counts as bad. The script says, as nothing else can. */
  presumedBad: "password" | "new password" | undefined;
  private failures = 0;

  constructor(
    readonly username: string,
    public password: string,
  ) {}

  get locked(): boolean {
    return this.failures >= FAILURES_TO_LOCK;
  }

  /** What HKEX's support desk does after a lock-out. */
  reactivate(): void {
    this.failures = 0;
  }

  /** The status that refuses a stranger, if it is one. The script counts a wrong username towards the lock-out too. */
  identify({ username, password }: Claim): number | undefined {
    const right = password === undefined ? this.presumedBad !== "password" : password === this.password;
    if (!this.locked) this.failures = right && username === this.username ? 0 : this.failures + 1;
    return this.locked ? STATUS.locked : this.failures > 0 ? STATUS.invalid : undefined;
  }

  /** The status for a client that has been identified, whose password is changed if it asks and may. */
  admit({ changes, newPassword }: Claim): number {
    if (!changes)
      return this.expiryDays === 0 ? STATUS.expired : this.expiryDays === 1 ? STATUS.dueToExpire : STATUS.active;
    const sound =
      newPassword === undefined ? this.presumedBad !== "new password" : meetsPolicy(newPassword, this.password);
    if (!sound) return STATUS.againstPolicy;
    this.password = newPassword ?? this.password;
    this.expiryDays = PASSWORD_LIFE_DAYS;
    return STATUS.passwordChanged;
  }
}
