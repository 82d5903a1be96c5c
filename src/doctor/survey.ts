import { MINUTE, type Millis, SECOND } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import type { Frame } from "../capture/frame.js";
import type { InputSummary } from "../capture/merge.js";
import { SSH_PORT } from "../live/sniffer.js";
import { ETHERNET, findIp } from "../net/link.js";
import { Packet } from "../net/packet.js";
import type { Context, Protocol, Receiver } from "../protocols/protocol.js";
import { Traffic } from "../run/traffic.js";
import type { Wanted } from "./capture-plan.js";
import type { Clock } from "./clock.js";
import type { Holdings } from "./diagnosis.js";
import { FeedSurvey } from "./feed-survey.js";
import { TcpSurvey } from "./tcp-survey.js";

/** The protocols that FeedSurvey and TcpSurvey know. */
const PROBED = ["OPRA", "MMDH", "FIX"];
const PCAP_RECORD = 16;
const [ETHERNET_HEADER, VLAN_TAG] = [14, 4];
/** A longer silence lies between two trials, and must not thin out the rate. */
const LONGEST_PAUSE = 5 * MINUTE;

/** Takes stock of an input, whatever it holds. */
export class Survey {
  readonly feed: FeedSurvey;
  private readonly tcp: TcpSurvey;
  fragments = 0;
  /** Cut frames that the capture command would keep, or that are too short to tell. */
  cutWanted = 0;
  private readonly traffic: Traffic;
  /** Of the checklist's protocol. */
  private readonly clock: Clock | undefined;
  /** The protocols that were found by their own decoder. */
  private readonly decoded = new Set<string>();
  private readonly packet = new Packet();
  private readonly rate = new Rate();
  private readonly ports = new Uint8Array(65536);
  private frames = 0;
  private cut = 0;
  private snapLength = 0;
  private longest = 0;
  private vlanTags = 0;

  constructor(
    protocol: Protocol,
    context: Context,
    private readonly wanted: Wanted,
  ) {
    const { name } = protocol;
    this.feed = new FeedSurvey(context.addresses);
    // A protocol with no probe here is found by its own decoder, which is slower and shows no timestamps.
    const decoder = PROBED.includes(name)
      ? undefined
      : protocol.decode({ ...context, warnings: new Warnings() }, () => this.decoded.add(name));
    this.tcp = new TcpSurvey(decoder && { name, decoder });
    this.clock = name === "OPRA" ? this.feed.clock : this.tcp.clocks[name];
    const receiver: Receiver = {
      datagram: decoder?.datagram?.bind(decoder),
      connection: (connection) => this.tcp.connection(connection),
      // A log's records are those of the checklist's protocol.
      record: (frame) => (decoder ?? this.tcp).record?.(frame),
    };
    this.traffic = new Traffic([receiver], this.tcp.unheeded);
    for (const { port } of wanted.groups) this.ports[port] = 1;
  }

  get readsClock(): boolean {
    return this.clock !== undefined;
  }

  frame(frame: Frame): void {
    if (frame.inLog || !this.measure(frame)) this.traffic.frame(frame);
  }

  /** True if it was an OPRA block, and needs no further look. */
  private measure(frame: Frame): boolean {
    const { packet } = this;
    const kind = packet.read(frame);
    const length = frame.end - frame.start;
    const wanted =
      kind === "udp"
        ? this.ports[packet.destinationPort] === 1
        : kind === "tcp" && this.wanted.tcp && packet.sourcePort !== SSH_PORT && packet.destinationPort !== SSH_PORT;
    this.frames++;
    if (length > this.longest) this.longest = length;
    if (kind === "cut" || ((kind === "udp" || kind === "tcp") && packet.cut)) {
      this.cut++;
      this.snapLength = Math.max(this.snapLength, length);
      if (wanted || kind === "cut") this.cutWanted++;
    }
    if (wanted) this.rate.add(frame.time, PCAP_RECORD + Math.max(length, frame.wireLength));
    if (wanted && frame.linkType === ETHERNET)
      this.vlanTags = Math.max(this.vlanTags, (findIp(frame) - frame.start - ETHERNET_HEADER) / VLAN_TAG);
    if (kind === "fragment") this.fragments++;
    if (kind === "tcp") this.tcp.segment(packet);
    return kind === "udp" && this.feed.datagram(packet);
  }

  finish(files: InputSummary[]): Holdings {
    const { feed, tcp, traffic } = this;
    traffic.finish();
    const times = files.flatMap(({ from, to }) => (from && to ? [from, to] : [])).sort();
    const services = tcp.services();
    const protocols = [
      ...(feed.versions.size > 0 ? ["OPRA"] : []),
      ...services.map((service) => service.protocol),
      ...(tcp.sessions.size > 0 ? ["FIX"] : []),
      ...this.decoded,
    ];
    return {
      files,
      from: times[0] ?? null,
      to: times.at(-1) ?? null,
      frames: this.frames,
      protocols: [...new Set(protocols)],
      snapLength: this.cut > 0 ? this.snapLength : null,
      cutFrames: this.cut,
      longestFrame: this.longest,
      vlanTags: this.vlanTags,
      lines: feed.lines(),
      sources: feed.sources(),
      services,
      sessions: [...tcp.sessions],
      other: Object.keys(traffic.census.counts()).length > 0 ? traffic.census.describe() : null,
      clock: this.clock?.offset() ?? null,
      bytesPerSecond: this.rate.perSecond(),
    };
  }
}

class Rate {
  private bytes = 0;
  private length: Millis = 0;
  private last: Millis = -Infinity;
  private minuteEnds: Millis = -Infinity;
  private inMinute = 0;
  private busiest = 0;

  add(time: Millis, bytes: number): void {
    const pause = time - this.last;
    if (pause > 0 && pause <= LONGEST_PAUSE) this.length += pause;
    if (pause > 0 || pause < -LONGEST_PAUSE) this.last = time;
    if (time >= this.minuteEnds || pause < -LONGEST_PAUSE) [this.minuteEnds, this.inMinute] = [time + MINUTE, 0];
    this.bytes += bytes;
    this.inMinute += bytes;
    if (this.inMinute > this.busiest) this.busiest = this.inMinute;
  }

  perSecond(): Holdings["bytesPerSecond"] {
    if (this.length < SECOND) return null;
    const mean = Math.ceil((this.bytes * SECOND) / this.length);
    return { mean, busiestMinute: Math.max(mean, Math.ceil((this.busiest * SECOND) / MINUTE)) };
  }
}
