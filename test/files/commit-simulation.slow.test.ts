import { expect, test } from "vitest";
import { simulateSeeds } from "./simulation/scenario.js";

const SEEDS = Number(process.env.ROWCAST_SIMULATION_SEEDS ?? 3000);

test("through pauses, crashes and failed requests, no acknowledged write is lost and no read mixes versions", async () => {
  const totals = await simulateSeeds(1, SEEDS);
  for (const event of ["acknowledged", "refused", "reads", "heartbeats", "takeovers", "failure", "pause", "crash"])
    expect(totals[event], event).toBeGreaterThan(SEEDS / 4);
});
