import { ALREADY_CONNECTED, REFRESH_REQUIRED, SESSION_STATUSES } from "../../protocols/mmdh/layouts.js";

/** SessionStatus, in a Logon Response or a Logout. */
export const STATUS = {
  active: 0,
  passwordChanged: 1,
  dueToExpire: 2,
  againstPolicy: 3,
  invalid: 5,
  locked: 6,
  expired: 8,
  refreshRequired: REFRESH_REQUIRED,
  secondConnection: 102,
  heartbeatTimeout: 103,
  alreadyConnected: ALREADY_CONNECTED,
  badClientKey: 105,
} as const;

/** "status 5 (invalid username or password)". */
export function describeStatus(status: number): string {
  return `status ${status} (${SESSION_STATUSES[status]})`;
}
