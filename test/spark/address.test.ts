import { inspect } from "node:util";
import { expect, test } from "vitest";
import { parseAddress } from "../../src/engines/spark/connect/address.js";

test.each([
  ["sc://localhost", { target: "localhost:15002", tls: false, token: undefined }],
  ["sc://[::1]:1/", { target: "[::1]:1", tls: false }],
  ["sc://127.0.0.1:443/;use_ssl=true;token=a%3Bb==", { tls: true, token: "a;b==" }],
  ["sc://localhost/;token=t", { tls: false, token: "t" }],
  ["sc://spark.example/;token=t", { tls: true, token: "t" }],
  ["sc://127.example/;token=t", { tls: true }],
  ["sc://localhost/;user_id=ann;x-cluster-id=7", { userId: "ann", headers: { "x-cluster-id": "7" } }],
])("%s", (url, expected) => {
  expect(parseAddress(url)).toMatchObject(expected);
});

test.each([
  undefined,
  "localhost:15002/;token=hunter2",
  "sc://localhost:99999/;token=hunter2",
  "sc://localhost/?token=hunter2",
  "sc://localhost/;hunter2",
  "sc://localhost/;token=hunter2%",
  "sc://localhost/;token=hunter2%0A",
  "sc://localhost/;token=hunter2;use_ssl=yes",
  "sc://spark.example/;token=hunter2;use_ssl=false",
])("%s is refused without showing its token", (url) => {
  expect.assertions(2);
  try {
    parseAddress(url);
  } catch (error) {
    expect(error).toHaveProperty("code", "SPARK_ADDRESS");
    expect(inspect(error)).not.toContain("hunter2");
  }
});
