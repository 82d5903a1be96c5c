import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import ExcelJS from "exceljs";
import { afterAll, describe, expect, test } from "vitest";
import { CLI, certsheet, folder } from "../support/files.js";

const ID = "opra-failover-2026";
const simulate = (args, cwd) => certsheet(["simulate", ID, ...args], { cwd });

test("--list-faults --json names each fault's step, for the chosen steps", () => {
  expect(JSON.parse(simulate(["--list-faults", "--json", "--only", "1,4"]).stdout)).toMatchObject([
    { name: "no-start-of-day@1", step: "1" },
    { name: "unfilled-gap@4", step: "4" },
  ]);
});

describe("--write", () => {
  const WRITE = ["--only", "4", "--lines", "1", "--write", "day.pcapng"];

  test("prints the command that judges it, and carries the user's details and settings over", () => {
    const cwd = folder({ "firm.yaml": "firm: { name: Example Trading }" });
    const more = ["--site", "firm.yaml", "--set", "streamLag=3s", "--date", "2026-12-12", "--fault", "unfilled-gap"];
    const command = /certsheet (run .*)/.exec(simulate([...WRITE, ...more], cwd).stdout)[1];
    const { status, stdout } = certsheet([...command.split(" "), "--json"], { cwd });
    const result = JSON.parse(stdout);
    expect([status, result.rehearsal, result.firm.name]).toEqual([1, true, "Example Trading"]);
    expect(result.settings.find(({ name }) => name === "streamLag").origin).toBe("site file");
  });

  test("gives the same file for the same seed only", () => {
    const cwd = folder();
    const written = (seed) => {
      simulate([...WRITE, "--seed", seed], cwd);
      return readFileSync(join(cwd, "day.pcapng"));
    };
    const first = written("7");
    expect([first.equals(written("7")), first.equals(written("8"))]).toEqual([true, false]);
  });

  test.each(["day.pcapng", "day.site.yaml"])("leaves a %s that is not a rehearsal's", (name) => {
    const cwd = folder({ [name]: "the firm's own" });
    expect(simulate(WRITE, cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining("--overwrite") });
    expect([readdirSync(cwd), readFileSync(join(cwd, name), "utf8")]).toEqual([[name], "the firm's own"]);
  });

  test.each([
    [["--fault", "unfilled-gap"], /choose unfilled-gap@2/],
    [["--fault", "no-activaton@8"], /did you mean "no-activation@8"/],
    [["--lines", "97"], /lines 1-96, 220, and not 97/],
    [["--lines", "1"], /needs more lines/],
  ])("refuses %j and writes nothing", (args, message) => {
    const { status, stderr, cwd } = simulate(["--write", "day.pcapng", ...args]);
    expect([status, stderr, readdirSync(cwd)]).toEqual([2, expect.stringMatching(message), []]);
  });
});

describe("live", async () => {
  const sockets = [createSocket("udp4"), createSocket("udp4")];
  for (const socket of sockets) await once(socket.bind(0, "127.0.0.1"), "listening");
  afterAll(() => {
    for (const socket of sockets) socket.close();
  });
  const [a, retransmitA] = sockets.map((socket) => `127.0.0.1:${socket.address().port}`);
  const place = () => folder({ "site.yaml": JSON.stringify({ lines: [{ line: 1, a, retransmitA }] }) });
  const LIVE = ["--site", "site.yaml", "--out", "run", "--only", "4"];

  test("exits as run does, with REHEARSAL on every page of the sheet", async () => {
    const { status, cwd } = simulate([...LIVE, "--speed", "9000", "--fault", "unfilled-gap"], place());
    expect(status).toBe(1);
    const book = await new ExcelJS.Workbook().xlsx.readFile(join(cwd, "run", "answer-sheet.xlsx"));
    expect(book.worksheets.length).toBeGreaterThan(2);
    for (const { headerFooter } of book.worksheets) expect(JSON.stringify(headerFooter)).toContain("REHEARSAL");
  });

  test("judges as it goes, and an interrupt ends it with a sheet of what has passed", async () => {
    const cwd = place();
    const args = ["simulate", ID, ...LIVE, "--only", "5,8", "--speed", "300", "--ready", "ready.json"];
    const child = spawn(process.execPath, [CLI, ...args], { cwd });
    let said = "";
    child.stderr.on("data", (text) => (said += text));
    while (!said.includes("pass so far")) await once(child.stderr, "data");
    expect(JSON.parse(readFileSync(join(cwd, "ready.json"))).lines).toEqual([{ line: 1, a, retransmitA }]);
    child.kill("SIGINT");
    expect((await once(child, "exit"))[0]).toBe(3);
    expect(["ready.json", "run/answer-sheet.xlsx"].map((name) => existsSync(join(cwd, name)))).toEqual([false, true]);
  });

  test("names a port that is in use", async () => {
    const server = createServer();
    await once(server.listen(0, "127.0.0.1"), "listening");
    const { status, stderr } = simulate(
      [...LIVE, "--role", "participant", "--port", `${server.address().port}`],
      place(),
    );
    server.close();
    expect([status, stderr]).toEqual([2, expect.stringMatching(/for primary: the port is in use/)]);
  });
});
