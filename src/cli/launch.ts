import { loadBundle } from "./bundle.js";

/** Runs a command from the bundle. A large capture's reading thread starts first, and works while the rest loads. */
export async function launch(argv: string[]): Promise<void> {
  const helper = argv[0] === "run" ? (await import("../capture/helper.js")).Helper.expect(argv) : undefined;
  await loadBundle().main(argv, helper);
}
