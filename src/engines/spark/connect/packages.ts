import type * as Grpc from "@grpc/grpc-js";
import type * as Protobuf from "protobufjs";
import { optional } from "../../../errors/optional.js";
import type { Arrow } from "../../../formats/arrow/encode.js";

export interface Packages {
  readonly grpc: typeof Grpc;
  readonly protobuf: typeof Protobuf;
  readonly arrow: Arrow;
}

/** Awaits one of the packages that the Spark engine needs. The error for a missing one names them all. */
export async function sparkPackage<Module>(loading: Promise<Module>): Promise<Module> {
  const all = "@grpc/grpc-js protobufjs @uwdata/flechette acorn eslint-scope";
  const module = await optional(loading, all, "The Spark engine");
  // A CommonJS package arrives whole under `default`.
  return (module as { default?: Module }).default ?? module;
}

export async function loadPackages(): Promise<Packages> {
  const [grpc, protobuf, arrow] = await Promise.all([
    sparkPackage<typeof Grpc>(import("@grpc/grpc-js")),
    sparkPackage<typeof Protobuf>(import("protobufjs")),
    sparkPackage<Arrow>(import("@uwdata/flechette")),
  ]);
  return { grpc, protobuf, arrow };
}
