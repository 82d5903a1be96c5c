import { stringify } from "yaml";
import { formatEndpoint, formatIpv4, type Subnet } from "../net/address.js";
import type { RunOptions } from "../run/prepare.js";
import type { Rehearsal } from "./rehearsal.js";

/** The files that go beside a rehearsal's capture, and the options with which `run` judges it. */
export interface Companions {
  files: Map<string, string>;
  judging: RunOptions;
}

export function companionsOf(rehearsal: Rehearsal, capture: string): Companions {
  const stem = capture.replace(/\.pcapng$/i, "");
  const { checklist, role, date, section, only } = rehearsal.options;
  const judging: RunOptions = { checklist, role, date, section, only, site: `${stem}.site.yaml` };
  const files = new Map([[`${stem}.site.yaml`, siteText(rehearsal)]]);
  const answers = rehearsal.builtInClient ? (rehearsal.production.answers ?? {}) : {};
  if (Object.keys(answers).length > 0) {
    judging.answers = `${stem}.answers.yaml`;
    files.set(judging.answers, `# Made-up answers for a rehearsal with the built-in client.\n${stringify(answers)}`);
  }
  return { files, judging };
}

const formatSubnet = ({ address, mask }: Subnet): string => `${formatIpv4(address)}/${Math.clz32(~mask)}`;

function siteText({ prepared: { site }, production, options }: Rehearsal): string {
  const assigned = (options.set ?? []).map((text) => text.split(/=(.*)/s, 2).map((part) => part.trim()));
  const settings: Record<string, string> = {
    ...Object.fromEntries([...(site?.settings ?? []).map(({ name, typed }) => [name, typed]), ...assigned]),
    ...production.settings,
  };
  const { sources, lines } = production.addresses ?? site?.addresses ?? {};
  const unlessEmpty = (map: object = {}): object | undefined => (Object.keys(map).length > 0 ? map : undefined);
  return `# The addresses and settings for judging a rehearsal.\n${stringify({
    format: 1,
    firm: unlessEmpty(site?.firm),
    settings: unlessEmpty(settings),
    sources: sources && { production: sources.production?.map(formatSubnet), dr: sources.dr?.map(formatSubnet) },
    lines: lines?.map(({ line, ...channels }) => ({
      line,
      ...Object.fromEntries(Object.entries(channels).map(([key, to]) => [key, to && formatEndpoint(to)])),
    })),
  })}`;
}
