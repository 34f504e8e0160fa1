import type { Runtime, Session } from "node:inspector";

/** V8's internal properties of a value, which only the inspector exposes. */
export interface Internals {
  /** The variables around a function, innermost scope first, without the global object. */
  readonly scopes: readonly Record<string, unknown>[];
  readonly bound: { target: unknown; self: unknown; args: unknown[] } | undefined;
  readonly hasPrivateFields: boolean;
}

const MAILBOX = "rowcast.inspector";

type Properties = Runtime.GetPropertiesReturnType & { privateProperties?: unknown[] };

/** A session with this process's own inspector. It opens no port, and answers synchronously. */
export class Inspector {
  readonly #session: Session;
  readonly #mailbox: { value?: unknown } = {};
  readonly #mailboxId: string | undefined;

  constructor(session: Session) {
    this.#session = session;
    session.connect();
    // The inspector reaches a value only by evaluating an expression. `process` is the same object in every context.
    Reflect.set(process, Symbol.for(MAILBOX), this.#mailbox);
    const expression = `process[Symbol.for("${MAILBOX}")]`;
    this.#mailboxId = this.#post<Runtime.EvaluateReturnType>("Runtime.evaluate", { expression }).result.objectId;
    Reflect.deleteProperty(process, Symbol.for(MAILBOX));
  }

  internalsOf(value: object): Internals {
    this.#mailbox.value = value;
    const { objectId } = this.#onMailbox("function () { return this.value }");
    const properties = this.#post<Properties>("Runtime.getProperties", { objectId, ownProperties: true });
    const internal = (name: string): unknown => {
      const remote = properties.internalProperties?.find((property) => property.name === name)?.value;
      if (remote === undefined) return undefined;
      const { objectId, value, unserializableValue } = remote;
      this.#onMailbox("function (value) { this.value = value }", [{ objectId, value, unserializableValue }]);
      return this.#mailbox.value;
    };
    const scopes = Array.from((internal("[[Scopes]]") ?? []) as { description: string; object: never }[]);
    const target = internal("[[TargetFunction]]");
    return {
      scopes: scopes.filter((scope) => scope.description !== "Global").map((scope) => scope.object),
      bound: target
        ? { target, self: internal("[[BoundThis]]"), args: Array.from(internal("[[BoundArgs]]") as unknown[]) }
        : undefined,
      hasPrivateFields: Boolean(properties.privateProperties?.length),
    };
  }

  close(): void {
    this.#session.disconnect();
  }

  #onMailbox(functionDeclaration: string, args: object[] = []): Runtime.RemoteObject {
    const request = { objectId: this.#mailboxId, functionDeclaration, arguments: args };
    return this.#post<Runtime.CallFunctionOnReturnType>("Runtime.callFunctionOn", request).result;
  }

  #post<T>(method: string, parameters: object): T {
    let outcome: { error: Error | null; result: unknown } | undefined;
    this.#session.post(method, parameters, (error, result) => {
      outcome = { error, result };
    });
    if (!outcome || outcome.error) throw outcome?.error ?? new Error(`The inspector did not answer ${method}.`);
    return outcome.result as T;
  }
}
