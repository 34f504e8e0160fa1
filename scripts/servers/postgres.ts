import { execFileSync } from "node:child_process";
import { chownSync, existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort, LOOPBACK, launch, type Server, serverFolder } from "./process.js";

const DEBIAN = "/usr/lib/postgresql";
const NOBODY = 65534;

export interface PostgresServer extends Server {
  readonly url: string;
}

function programFolder(): string {
  const debian = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];
  const folder = [...(process.env.PATH ?? "").split(delimiter), ...debian].find((bin) =>
    existsSync(join(bin, "initdb")),
  );
  if (!folder) throw new Error("The test servers need PostgreSQL. On Debian: apt-get install postgresql");
  // A link on the PATH may have none of the other programs beside it.
  return dirname(realpathSync(join(folder, "initdb")));
}

/** Starts an empty PostgreSQL cluster that trusts connections from loopback. */
export async function startPostgres(options: { port?: number } = {}): Promise<PostgresServer> {
  const port = options.port ?? (await freePort());
  const [bin, folder] = [programFolder(), serverFolder("postgres")];
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const data = ["-D", join(folder, "data")];
  const setUp = ["--username=rowcast", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"];
  execFileSync(join(bin, "initdb"), [...data, ...setUp], { ...user, cwd: folder, stdio: "pipe" });
  const address = ["-h", LOOPBACK, "-p", String(port)];
  const args = [...data, ...address, "-k", "", "-c", "fsync=off"];
  const server = await launch({ name: "postgres", folder, port, command: join(bin, "postgres"), args, user });
  // It listens a moment before it takes queries.
  for (let tries = 0; ; tries++) {
    try {
      execFileSync(join(bin, "pg_isready"), address, { stdio: "pipe" });
      return { ...server, url: `postgres://rowcast@${LOOPBACK}:${port}/postgres` };
    } catch (error) {
      if (tries === 100) throw error;
      await sleep(200);
    }
  }
}
