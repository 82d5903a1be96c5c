import { resolve } from "node:path";
import { stringify } from "yaml";
import { formatEndpoint, formatIpv4, type Subnet } from "../net/address.js";
import type { LineAddresses } from "../protocols/protocol.js";
import type { RunOptions } from "../run/prepare.js";
import type { Rehearsal } from "./rehearsal.js";

/** The files that go beside a rehearsal's capture, and the options with which `run` judges it. */
export interface Companions {
  files: Map<string, string>;
  judging: RunOptions;
}

/** In the first line of each. */
export const MARK = "Written by certsheet for a rehearsal";

export function companionsOf(rehearsal: Rehearsal, capture: string): Companions {
  const stem = capture.replace(/\.pcapng$/i, "");
  const { checklist, role, date, section, only } = rehearsal.options;
  const judging: RunOptions = { checklist, role, date, section, only, site: `${stem}.site.yaml` };
  const files = new Map<string, string>();
  const paths: Record<string, string> = {};
  for (const [setting, { suffix, text }] of Object.entries(rehearsal.production.attachments ?? {})) {
    paths[setting] = resolve(stem + suffix);
    files.set(stem + suffix, text);
  }
  files.set(`${stem}.site.yaml`, siteText(rehearsal, paths));
  const answers = rehearsal.builtInClient ? (rehearsal.production.answers ?? {}) : {};
  if (Object.keys(answers).length > 0) {
    judging.answers = `${stem}.answers.yaml`;
    files.set(judging.answers, `# ${MARK}: made-up answers for the built-in client.\n${stringify(answers)}`);
  }
  return { files, judging };
}

const formatSubnet = ({ address, mask }: Subnet): string => `${formatIpv4(address)}/${Math.clz32(~mask)}`;

export function formatLine({ line, ...channels }: LineAddresses): Record<string, string | number> {
  const given = Object.entries(channels).flatMap(([key, to]) => (to ? [[key, formatEndpoint(to)]] : []));
  return { line, ...Object.fromEntries(given) };
}

function siteText(
  { prepared: { site }, production, options }: Rehearsal,
  paths: Readonly<Record<string, string>>,
): string {
  const assigned = (options.set ?? []).map((text) => text.split(/=(.*)/s, 2).map((part) => part.trim()));
  const settings: Record<string, string> = {
    ...Object.fromEntries([...(site?.settings ?? []).map(({ name, typed }) => [name, typed]), ...assigned]),
    ...production.settings,
    ...paths,
  };
  const { sources, lines } = production.addresses ?? site?.addresses ?? {};
  const unlessEmpty = (map: object = {}): object | undefined => (Object.keys(map).length > 0 ? map : undefined);
  return `# ${MARK}: the addresses and settings for judging it.\n${stringify({
    format: 1,
    firm: unlessEmpty(site?.firm),
    settings: unlessEmpty(settings),
    sources: sources && { production: sources.production?.map(formatSubnet), dr: sources.dr?.map(formatSubnet) },
    lines: lines?.map(formatLine),
  })}`;
}
