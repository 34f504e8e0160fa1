import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import protobuf from "protobufjs";
import { expect, onTestFinished, test } from "vitest";
import { sparkHome } from "../../../scripts/servers/install.js";
import { PROTOCOL } from "../../../src/engines/spark/connect/protocol.js";
import { serverVariable } from "../support/env.js";

function declarationsInJar(): protobuf.Root {
  const folder = mkdtempSync(join(tmpdir(), "rowcast-proto-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const jars = join(sparkHome(), "jars");
  const jar = join(jars, readdirSync(jars).find((name) => name.startsWith("spark-connect_2")) as string);
  const unzip =
    "import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); z.extractall('.', [n for n in z.namelist() if n.endswith('.proto')])";
  execFileSync(serverVariable("ROWCAST_PYTHON"), ["-c", unzip, jar], { cwd: folder });
  const root = new protobuf.Root();
  root.resolvePath = (_, target) => join(folder, target);
  return root.loadSync(["spark/connect/base.proto", "google/rpc/status.proto", "google/rpc/error_details.proto"]);
}

function* declared(namespace: protobuf.Namespace): Generator<protobuf.Type | protobuf.Enum> {
  for (const nested of namespace.nestedArray) {
    yield nested as protobuf.Type | protobuf.Enum;
    if (nested instanceof protobuf.Type) yield* declared(nested);
  }
}

function shape(field: protobuf.Field | undefined): object | undefined {
  if (!field) return undefined;
  const { id, repeated, map, resolvedType, type } = field.resolve() as protobuf.Field;
  return {
    id,
    repeated,
    map,
    type: resolvedType?.name ?? type,
    sendsDefault: !resolvedType && Boolean(field.hasPresence),
  };
}

test("every message, field and constant that we declare is as in Spark's jar", () => {
  const spark = declarationsInJar();
  const packages: Record<string, string> = { Status: "google.rpc", ErrorInfo: "google.rpc", Any: "google.protobuf" };
  const ours = [...declared(protobuf.parse(PROTOCOL).root.resolveAll() as protobuf.Root)];
  expect(ours.length).toBeGreaterThan(80);
  for (const type of ours) {
    const theirs = spark.lookup(`.${packages[type.name] ?? "spark.connect"}${type.fullName}`);
    expect(theirs, type.fullName).not.toBeNull();
    if (type instanceof protobuf.Enum) expect((theirs as protobuf.Enum).values).toMatchObject({ ...type.values });
    for (const field of type instanceof protobuf.Type ? type.fieldsArray : []) {
      const { fields } = theirs as protobuf.Type;
      // protobufjs has its own copy of Any, whose field it names in snake case.
      const match = fields[field.name] ?? (type.name === "Any" ? fields.type_url : undefined);
      expect(shape(field), field.fullName).toEqual(shape(match));
    }
  }
});
