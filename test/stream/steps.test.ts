import { readStream } from "rowcast";
import { expect, test } from "vitest";
import { stepTests } from "./steps.js";
import { Event, failure } from "./support.js";

stepTests(readStream);

test.each(["orderBy", "join", "groupBy", "duplicates", "expectUnique", "randomSplit", "write", "collect", "show"])(
  "without the compiler, %s is refused with the way out",
  (step) => {
    expect(() => readStream.json("in", Event)[step]("key")).toThrow(
      expect.objectContaining(failure("UNSUPPORTED", `A stream has no ${step}`)),
    );
  },
);
