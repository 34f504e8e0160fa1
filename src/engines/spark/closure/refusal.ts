import { RowcastError } from "../../../errors/error.js";

/** The route from a user's closure to a value: variable names, then `.property` steps. */
export interface Trail {
  readonly step: string;
  readonly from?: Trail;
}

const MAX_STEPS = 8;

/** The error for a value that cannot be sent. `trail` is the path to it from the closure. */
export function refusal(trail: Trail, problem: string, wayOut: string): RowcastError {
  const steps: string[] = [];
  for (let at: Trail | undefined = trail; at; at = at.from) steps.push(at.step);
  const [operation, ...rest] = steps.reverse();
  const shown = rest.length > MAX_STEPS ? [...rest.slice(0, MAX_STEPS - 1), "...", ...rest.slice(-1)] : rest;
  const route = shown.map((step, i) => (i === 0 || step.startsWith(".") ? step : ` > ${step}`)).join("");
  const subject = route === "" ? "it" : `it uses "${route}", which`;
  return new RowcastError(
    "CLOSURE_NOT_SHIPPABLE",
    `The function given to ${operation} cannot run on Spark's executors: ${subject} ${problem}. ${wayOut}`,
  );
}

export const PLAIN_DATA =
  "Capture plain data in its place, create it inside the function, or collect() the rows and do this step here.";
