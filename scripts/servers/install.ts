import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

const SPARK = "4.3.0";
const KAFKA = "4.3.2";
const OLD_KAFKA = "3.4.1";

/** Where the servers are installed: outside the checkout, so that every clone shares one copy. */
export const cache: string =
  process.env.ROWCAST_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "rowcast");

export const python: string = join(cache, "pyspark", "bin", "python");
export const moto: string = join(cache, "moto", "bin", "moto_server");
export const tpchgen: string = join(cache, "tpch", "bin", "tpchgen-cli");
export const kafkaJars: string = join(cache, "kafka", "jars");
export const oldKafkaJars: string = join(cache, "old-kafka", "jars");
export const sparkExtraJars: string = join(cache, "spark-jars", "jars");

function sitePackages(environment: string): string {
  const lib = join(cache, environment, "lib");
  return join(lib, readdirSync(lib).find((name) => name.startsWith("python")) ?? "python", "site-packages");
}

export function sparkHome(): string {
  return join(sitePackages("pyspark"), "pyspark");
}

function duckdbExtension(environment: string, name: string): string {
  const folder = join(sitePackages(environment), `duckdb_extension_${name}`);
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const file = files.find((path) => path.endsWith(`${name}.duckdb_extension`));
  if (file === undefined) throw new Error(`No ${name} extension under ${folder}`);
  return join(folder, file);
}

export const httpfsExtension = (): string => duckdbExtension("moto", "httpfs");
export const tpchExtension = (): string => duckdbExtension("tpch", "tpch");

async function run(command: string, args: string[]): Promise<void> {
  try {
    await promisify(execFile)(command, args, { maxBuffer: 1 << 28 });
  } catch (error) {
    const { code, stdout = "", stderr = "" } = error as { code?: unknown; stdout?: string; stderr?: string };
    if (code === "ENOENT") throw new Error(`The test servers need Java 17, Maven and Python 3; ${command} is missing.`);
    throw new Error(`${command} ${args.join(" ")} failed:\n${(stdout + stderr).slice(-4000)}`);
  }
}

async function pip(folder: string, packages: string[], flags: string[] = []): Promise<void> {
  if (!existsSync(join(folder, "bin", "pip"))) await run("python3", ["-m", "venv", folder]);
  await run(join(folder, "bin", "pip"), ["install", "--quiet", "--no-compile", ...flags, ...packages]);
}

async function maven(folder: string, artifacts: string[], transitive: boolean): Promise<void> {
  const exclusions = "<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions>";
  const dependencies = artifacts.map((artifact) => {
    const [group, name, version] = artifact.split(":");
    const id = `<groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>`;
    return `<dependency>${id}${transitive ? "" : exclusions}</dependency>`;
  });
  const pom = join(folder, "pom.xml");
  writeFileSync(
    pom,
    `<project><modelVersion>4.0.0</modelVersion><groupId>rowcast</groupId><artifactId>servers</artifactId>
<version>1</version><dependencies>${dependencies.join("\n")}</dependencies></project>`,
  );
  // Maven's shared local repository is not safe for two runs at once.
  const repository = join(folder, "repository");
  const output = `-DoutputDirectory=${join(folder, "jars")}`;
  await run("mvn", ["-q", "-B", "-f", pom, `-Dmaven.repo.local=${repository}`, "dependency:copy-dependencies", output]);
  rmSync(repository, { recursive: true });
}

interface Part {
  readonly packages: string[];
  readonly install: (folder: string, packages: string[]) => Promise<void>;
}

const parts: Record<string, Part> = {
  pyspark: { packages: [`pyspark[connect]==${SPARK}`], install: pip },
  moto: {
    packages: ["moto[server]==5.2.*", "duckdb-extension-httpfs==1.5.5"],
    install: pip,
  },
  tpch: { packages: ["tpchgen-cli==4.*", "duckdb-extension-tpch==1.5.5"], install: pip },
  kafka: {
    packages: [`org.apache.kafka:kafka_2.13:${KAFKA}`],
    install: (folder, packages) => maven(folder, packages, true),
  },
  "old-kafka": {
    packages: [`org.apache.kafka:kafka_2.13:${OLD_KAFKA}`],
    install: (folder, packages) => maven(folder, packages, true),
  },
  "spark-jars": {
    packages: [
      `org.apache.spark:spark-sql-kafka-0-10_2.13:${SPARK}`,
      `org.apache.spark:spark-token-provider-kafka-0-10_2.13:${SPARK}`,
      "org.apache.kafka:kafka-clients:3.9.2",
      "org.apache.commons:commons-pool2:2.13.1",
      "org.apache.hadoop:hadoop-aws:3.5.0",
      "software.amazon.awssdk:bundle:2.35.4",
      "software.amazon.s3.analyticsaccelerator:analyticsaccelerator-s3:1.3.1",
    ],
    install: (folder, packages) => maven(folder, packages, false),
  },
};

async function installPart(name: string, { packages, install }: Part): Promise<void> {
  const folder = join(cache, name);
  const receipt = join(folder, "installed.txt");
  const wanted = packages.join("\n");
  if (existsSync(receipt) && readFileSync(receipt, "utf8") === wanted) return;
  console.log(`Installing ${name} into ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  await install(folder, packages);
  writeFileSync(receipt, wanted);
}

/** Installs whichever servers and tools the cache lacks, side by side. */
export async function install(): Promise<void> {
  const results = await Promise.allSettled(Object.entries(parts).map(([name, part]) => installPart(name, part)));
  for (const result of results) if (result.status === "rejected") throw result.reason;
}
