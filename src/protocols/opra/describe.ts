import type { Message } from "../protocol.js";
import { CONTROL_NAMES, participantName } from "./codes.js";

type Best = { participant: string; price: string; size: number } | undefined;

function series({ symbol, expiration, putCall, strike }: Message): string {
  return `${symbol} ${expiration} ${putCall} ${strike}`;
}

function best(side: string, appendage: Best): string {
  return appendage
    ? `  best ${side} ${appendage.size} @ ${appendage.price} ${participantName(appendage.participant)}`
    : "";
}

function quote(message: Message): string {
  const { bidPrice, bidSize, offerPrice, offerSize } = message;
  const sides = `${bidSize} @ ${bidPrice} / ${offerSize} @ ${offerPrice}`;
  return `quote  ${series(message)}  ${sides}${best("bid", message.bestBid as Best)}${best("offer", message.bestOffer as Best)}`;
}

const BODIES: Readonly<Record<string, (message: Message) => string>> = {
  a: (message) => `trade  ${series(message)}  ${message.volume} @ ${message.price}`,
  d: (message) => `open interest  ${series(message)}  ${message.openInterest}`,
  f: (message) =>
    `summary  ${series(message)}  open ${message.openPrice} high ${message.highPrice} low ${message.lowPrice} ` +
    `last ${message.lastPrice} volume ${message.volume}`,
  k: quote,
  q: quote,
  C: ({ text }) => `administrative  ${JSON.stringify(text)}`,
  H: ({ type }) => CONTROL_NAMES[String(type)] ?? "control",
  N: ({ type, number }) =>
    `${{ L: "block number inquiry", M: "last block number", R: "message count inquiry", S: "message count" }[String(type)] ?? "status"} ${number ?? ""}`,
  R: (message) => `mapping  ${series(message)}  to line ${message.mappedLine}`,
  Y: ({ symbol, indexValue, bidIndexValue, offerIndexValue }) =>
    `index  ${symbol}  ${indexValue ?? [bidIndexValue, offerIndexValue].filter((value) => value !== undefined).join(" / ")}`,
};

/** A message's number, kind, sender and content. */
export function describeBody(message: Message): string {
  const { seq, participant, category, type } = message;
  const kind = type === " " ? `${category}  ` : `${category}/${type}`;
  const from = participantName(String(participant)).padEnd(7);
  return `${String(seq).padStart(10)}  ${kind}  ${from}  ${BODIES[String(category)]?.(message) ?? ""}`.trimEnd();
}

/** A decoded message on one line. */
export function describeMessage(message: Message): string {
  const { line, stream } = message;
  const where = line === null ? String(message.destination) : `line ${String(line).padStart(2)} ${stream}`;
  const marks = [
    message.retransmitted && "retransmitted",
    message.site === "dr" && "DR",
    !message.valid && "bad checksum",
  ];
  const notes = marks.filter(Boolean).join(", ");
  return `${where}  ${describeBody(message)}${notes ? `  [${notes}]` : ""}`;
}
