import type { Warnings } from "../base/warnings.js";
import { readCaptures } from "../capture/merge.js";
import { declaredSettings, settingValues } from "../checklist/settings.js";
import type { Site } from "../checklist/site.js";
import type { Message, Protocol } from "../protocols/protocol.js";
import { loadProtocol, PROTOCOL_IDS } from "../protocols/registry.js";
import { Traffic } from "./traffic.js";

export interface MessageConsumer {
  message(message: Message, protocol: Protocol): void;
  /** Called between chunks of input. False stops the reading. */
  pause?(): Promise<boolean> | boolean;
}

/** Decodes the messages of every known protocol in the inputs, in time order. */
export async function decodeInputs(
  inputs: readonly string[],
  site: Site | undefined,
  consumer: MessageConsumer,
  warnings: Warnings,
): Promise<void> {
  const protocols = await Promise.all(PROTOCOL_IDS.map(loadProtocol));
  let messages = 0;
  const receivers = protocols.map((protocol) => {
    const context = {
      settings: settingValues(declaredSettings(protocol, [])),
      addresses: site?.addresses ?? {},
      warnings,
    };
    return protocol.decode(context, (message) => {
      messages++;
      consumer.message(message, protocol);
    });
  });
  const traffic = new Traffic(receivers, warnings);
  await readCaptures(
    inputs,
    {
      frame: (frame) => traffic.frame(frame),
      logs: protocols.find(({ logs }) => logs)?.logs?.(),
      pause: consumer.pause?.bind(consumer),
    },
    warnings,
  );
  traffic.finish();
  if (messages === 0)
    warnings.add(`the input has no message that certsheet can decode; it holds ${traffic.census.describe()}`);
}
