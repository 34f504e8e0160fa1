// `npm run test:servers [-- vitest arguments]`: starts the servers, runs their suites and stops them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startServers } from "./all.js";

const servers = await startServers();
try {
  const args = ["vitest", "run", "--project", "servers", ...process.argv.slice(2)];
  const vitest = spawn("npx", args, {
    stdio: "inherit",
    env: { ...process.env, ...servers.env },
  });
  const [code] = await once(vitest, "exit");
  process.exitCode = code ?? 1;
} finally {
  await servers.stop();
}
