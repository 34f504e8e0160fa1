import manifest from "../../package.json" with { type: "json" };
import { RowcastError } from "../errors/error.js";
import { HELP, parseCommand, withFlagNames } from "./arguments.js";
import { check } from "./check.js";
import { infer } from "./infer/command.js";
import { openInput, type Terminal } from "./input.js";
import { show } from "./show.js";

const COMMANDS = { infer, show, check };

/** Runs the command line, and gives the exit status: 0, 1 for bad data, or 2 for a wrong call. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    const command = parseCommand(args);
    if (typeof command === "string") {
      terminal.out(command === "help" ? HELP : manifest.version);
      return 0;
    }
    const input = await openInput(command);
    try {
      return await COMMANDS[command.name](input, command, terminal);
    } finally {
      await input.backend.close();
    }
  } catch (error) {
    const known = error instanceof RowcastError;
    terminal.error(`rowcast: ${known ? `${withFlagNames(error.message)} [${error.code}]` : String(error)}`);
    return known && error.code !== "INVALID_ARGUMENT" && error.code !== "SYNTAX_ERROR" ? 1 : 2;
  }
}
