import { isoTime } from "../../../base/time.js";
import type { Warnings } from "../../../base/warnings.js";
import { type Connection, type Moment, otherSide, type Side } from "../../../net/stream.js";
import type { Message } from "../../protocol.js";
import { BLOCK_HEADER } from "../block.js";
import { readFields } from "../fields.js";
import { layoutOf } from "../layouts.js";
import { answerIn, INPUT_HEADER, type InputBlock, InputStream } from "./stream.js";

/** Decodes a participant's input line. Its messages are those of the output with a shorter header, and no appendages. */
export class InputDecoder extends InputStream {
  constructor(
    connection: Connection,
    warnings: Warnings,
    private readonly emit: (message: Message) => void,
  ) {
    super(connection, warnings);
  }

  end(): void {}

  protected unread(): void {}

  protected block(side: Side, block: InputBlock, moment: Moment): void {
    const { bytes, start, size, seq } = block;
    const { ends } = this.connection;
    const head = {
      file: moment.file,
      frame: moment.frame,
      time: isoTime(moment),
      protocol: "opra",
      line: null,
      stream: null,
      seq,
    };
    for (let left = block.messages, at = start + BLOCK_HEADER; left > 0 && at + INPUT_HEADER <= start + size; left--) {
      const [participant = "", category = "", type = ""] = bytes.toString("latin1", at, at + 3);
      const message: Message = { ...head, participant, category, type };
      const layout = layoutOf(category, type);
      at += INPUT_HEADER;
      if (layout && at + layout.reduce((sum, [, length]) => sum + length, 0) > start + size) return;
      if (layout) at = readFields(bytes, at, layout, message);
      else if (category === "N") message.number = answerIn(block) ?? null;
      else if (category === "C") message.text = bytes.toString("latin1", at + 2, start + size).replace(/\0$/, "");
      this.emit(Object.assign(message, { valid: true, source: ends[side], destination: ends[otherSide(side)] }));
      if (!layout) return;
    }
  }
}
