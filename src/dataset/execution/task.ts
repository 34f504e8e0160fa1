/**
 * A coroutine that may wait for a promise or for another task. One body of code then serves synchronous and
 * asynchronous actions, and a pipeline that is thousands of steps deep does not fill the call stack.
 */
export type Task<Result> = Generator<Task<unknown> | Promise<unknown>, Result, unknown>;

export function* wait<Result>(work: Task<Result> | Promise<Result>): Task<Result> {
  return (yield work) as Result;
}

/** Runs a task's subtasks on a stack of its own, and passes on only the promises. */
function* flattened<Result>(task: Task<Result>): Generator<Promise<unknown>, Result, unknown> {
  const stack: Task<unknown>[] = [task];
  let value: unknown;
  let failed = false;
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    let step: IteratorResult<Task<unknown> | Promise<unknown>>;
    try {
      step = failed ? top.throw(value) : top.next(value);
    } catch (error) {
      stack.pop();
      value = error;
      failed = true;
      continue;
    }
    failed = false;
    value = step.value;
    if (step.done) stack.pop();
    else if ("next" in step.value) stack.push(step.value);
    else {
      try {
        value = yield step.value;
      } catch (error) {
        value = error;
        failed = true;
      }
    }
  }
  if (failed) throw value;
  return value as Result;
}

/** Runs a task that never waits for a promise. */
export function runSync<Result>(task: Task<Result>): Result {
  const step = flattened(task).next();
  if (!step.done) throw new Error("A synchronous action waited for a promise.");
  return step.value;
}

export async function runAsync<Result>(task: Task<Result>): Promise<Result> {
  const steps = flattened(task);
  let step = steps.next();
  while (!step.done)
    step = await step.value.then(
      (value) => steps.next(value),
      (error) => steps.throw(error),
    );
  return step.value;
}
