import { describePlace } from "../../base/place.js";
import { formatNumbers } from "../../base/ranges.js";
import type { Millis } from "../../base/time.js";
import { formatEndpoint, formatIpv4 } from "../../net/address.js";
import { warnOfSnapLength } from "../../net/census.js";
import type { Packet } from "../../net/packet.js";
import type { Connection, StreamHandler } from "../../net/stream.js";
import type { BlindSpot, Event, EventSink } from "../events.js";
import type { Context, Health, Observer, Share, Tables } from "../protocol.js";
import { Block, type BlockFault, FAULTS, looksLikeBlock } from "./block.js";
import { haltRows } from "./findings.js";
import { InputLines } from "./input/lines.js";
import { finished } from "./join-tables.js";
import { Express } from "./kernel/express.js";
import { Kernel } from "./kernel/kernel.js";
import { Lane } from "./kernel/lane.js";
import { Ledger } from "./ledger.js";
import { Line } from "./line.js";
import { healthOf, unsettledOn } from "./line-status.js";
import { AddressPlan, type Channel } from "./plan.js";
import type { Router } from "./routing/router.js";
import type { OpraSettings } from "./settings.js";

/** Takes OPRA's datagrams from a capture and hands each sound block to its line. */
export class OpraObserver implements Observer {
  /** Not with a router, which has to see every block. */
  readonly skim: Observer["skim"];
  readonly skimAbreast: Observer["skimAbreast"];
  readonly sieve: Observer["sieve"];
  private readonly plan: AddressPlan;
  private readonly ledger: Ledger;
  private readonly version: number;
  private readonly judged: ReadonlySet<number>;
  private readonly byNumber: (Line | undefined)[] = [];
  private readonly lines: Line[] = [];
  private readonly unjudged = new Set<number>();
  private readonly block = new Block();
  private readonly kernel = new Kernel((line) => this.byNumber[line]?.audited());
  private readonly express = new Express(this.kernel);
  private latest: Millis = -Infinity;
  private readonly inputs: InputLines;
  private readonly share: Share | undefined;
  /** By number: the lines that another share judges, and whether the input carries each. */
  private readonly elsewhere: (boolean | undefined)[] = [];
  private readonly router: Router | undefined;

  constructor({ settings, addresses, warnings, loaded, share }: Context, sink: EventSink) {
    this.share = share;
    this.inputs = new InputLines(sink, warnings);
    this.router = loaded as Router | undefined;
    this.plan = new AddressPlan(addresses);
    this.ledger = new Ledger(settings as OpraSettings, sink, warnings);
    this.version = Number(settings.blockVersion) || 0;
    this.judged = new Set(this.ledger.settings.lines);
    for (const line of this.judged) if (share && !share.lines.includes(line)) this.elsewhere[line] = false;
    if (this.router) return;
    this.skim = (records) => this.express.skim(records);
    this.skimAbreast = (inputs) => this.express.skimAbreast(inputs);
    this.sieve = (layout) => this.express.sieve(layout);
  }

  datagram(packet: Packet): boolean {
    const channel = this.plan.channel(packet.destination, packet.destinationPort);
    if (channel === undefined) return this.skipStray(packet);
    if (this.share && this.elsewhere[channel.line] !== undefined) return this.leave(packet, channel);
    const line = this.byNumber[channel.line] ?? this.addLine(channel.line);
    if (line === undefined) return false;
    if (channel.kind === "playback" && !this.ledger.settings.playback) return this.skipPlayback(packet);
    if (line.steady && !this.router && this.express.datagram(packet)) return true;
    const { block } = this;
    const fault = block.read(packet);
    if (fault === undefined && this.version > 0 && block.version !== this.version) return this.skipVersion(block);
    this.listened(block.time);
    if (channel.kind === "retransmission") block.retransmitted = true;
    else if (fault !== "not-opra") line.carried = true;
    if (fault !== undefined) return this.reject(fault, packet, channel, line);
    block.stream = channel.stream;
    block.site = this.plan.site(packet.source, channel);
    if (block.site === undefined) this.warnOfSource(packet);
    this.router?.take(channel.line, block);
    line.accept(block);
    if (!this.router && channel.kind !== "retransmission") this.express.route(channel, line.lane);
    return true;
  }

  finish(): Tables {
    const { sink, settings, warnings, filledGaps, unfilledGaps, standingQuotes } = this.ledger;
    const lines = this.lines.filter((line) => line.carried).sort((a, b) => a.line - b.line);
    for (const line of lines) {
      line.finish(this.now);
      sink.require("line", line.line);
    }
    const isElsewhere = (number: number): boolean => this.elsewhere[number] !== undefined;
    this.share?.others.push(
      ...[...this.judged].filter(
        (number) => this.elsewhere[number] || (isElsewhere(number) && settings.requiredLines.includes(number)),
      ),
    );
    const absent = settings.requiredLines.filter((number) => !this.byNumber[number]?.carried && !isElsewhere(number));
    for (const number of absent) sink.require("line", number);
    if (absent.length > 0) warnings.add(`required lines are not in the input: ${formatNumbers(absent)}`);
    if (this.unjudged.size > 0) {
      warnings.add(`the input carries lines that this checklist does not judge: ${formatNumbers(this.unjudged)}`);
    }
    return finished({
      lines: lines.map((line) => line.row()),
      gaps: [...unfilledGaps.rows, ...filledGaps.rows],
      standingQuotes: standingQuotes.rows,
      silences: this.ledger.silences.rows,
      halts: haltRows(lines.flatMap(({ line, health }) => health.halts.map((halt) => ({ ...halt, line })))),
      inputLines: this.inputs.finish(),
      misrouted: this.router?.finish(sink, this.now, (line) => this.byNumber[line]?.complete ?? false) ?? [],
    });
  }

  connection(connection: Connection): StreamHandler {
    return this.inputs.connection(connection);
  }

  advance(now: Millis, delivered: Millis): void {
    this.ledger.sink.advance(Math.min(delivered, this.inputs.advance(now), this.advanceLines(now)));
  }

  missed(spot: BlindSpot): void {
    this.ledger.missed.push(spot);
  }

  listened(time: Millis): void {
    if (time > this.latest) this.latest = time;
  }

  overdue(): Event[] {
    return this.lines.flatMap((line) => (line.carried ? line.overdue(this.now) : []));
  }

  unsettled(): BlindSpot[] {
    const routing = { from: -Infinity, to: Infinity, scope: {}, reason: "routing is judged when the input ends" };
    return [...(this.router ? [routing] : []), ...this.lines.flatMap(unsettledOn)];
  }

  health(now: Millis): Health[] {
    const lines = this.lines.filter(({ carried }) => carried).sort((a, b) => a.line - b.line);
    return [...lines.map((line) => healthOf(line, this.ledger.settings, now)), ...this.inputs.health()];
  }

  /** How far the input is known to have gone. Other traffic does not show that our lines were being heard. */
  private get now(): Millis {
    return Math.max(this.latest, this.express.reached);
  }

  private advanceLines(now: Millis): Millis {
    // On most ticks no line has anything to do, which the kernel can tell sooner.
    const unchanged = this.kernel.exports.settledBefore(now);
    if (!Number.isNaN(unchanged)) return unchanged;
    let settled = now;
    for (const line of this.lines) settled = Math.min(settled, line.advance(now));
    return settled;
  }

  /** Another share's datagram still shows how long the input went on. */
  private leave({ frame }: Packet, channel: Channel): true {
    const { line, kind } = channel;
    this.express.route(channel);
    this.listened(frame.time);
    if (kind === "live" || (kind === "playback" && this.ledger.settings.playback)) this.elsewhere[line] = true;
    return true;
  }

  private addLine(number: number): Line | undefined {
    if (!this.judged.has(number)) {
      this.unjudged.add(number);
      return undefined;
    }
    const line = new Line(number, this.ledger, new Lane(this.kernel, number));
    this.byNumber[number] = line;
    this.lines.push(line);
    return line;
  }

  private reject(fault: BlockFault, packet: Packet, channel: Channel, line: Line): boolean {
    const { warnings } = this.ledger;
    if (fault === "cut") {
      warnOfSnapLength(packet.frame, warnings);
      line.noteCutBlock(this.block);
      return true;
    }
    line.noteBadBlock();
    const where = `line ${channel.line}, stream ${channel.stream}`;
    warnings.repeat(fault, () => `${describePlace(packet.frame)}: ${FAULTS[fault]} on ${where} counts as missing`);
    return fault !== "not-opra";
  }

  private skipStray(packet: Packet): false {
    if (!looksLikeBlock(packet)) return false;
    return this.skip("stray", packet, () => {
      const to = formatEndpoint({ address: packet.destination, port: packet.destinationPort });
      return `an OPRA block to ${to}, which is no line's address; name it under "lines" in a site file`;
    });
  }

  private skipPlayback(packet: Packet): false {
    return this.skip("playback", packet, () => "a block on a playback group; --set playback=true judges those");
  }

  private skipVersion(block: Block): false {
    this.ledger.warnings.repeat(
      "version",
      () => `${describePlace(block)}: skipped a version ${block.version} block; this checklist is for ${this.version}`,
    );
    return false;
  }

  private skip(kind: string, packet: Packet, what: () => string): false {
    this.ledger.warnings.repeat(kind, () => `${describePlace(packet.frame)}: skipped ${what()}`);
    return false;
  }

  private warnOfSource({ frame, source }: Packet): void {
    this.ledger.warnings.repeat(
      "source",
      () =>
        `${describePlace(frame)}: the source ${formatIpv4(source)} is in neither the production nor the DR subnets; ` +
        'name them under "sources" in a site file',
    );
  }
}
