import type { ErrorCode } from "./codes/index.js";

/** Where a fault lies, for programs that handle it. The message says the same in words. */
export interface ErrorDetails {
  readonly column?: string | undefined;
  readonly value?: unknown;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  readonly cause?: unknown;
}

// A registered symbol, so that the ESM and CommonJS builds recognise each other's errors.
const BRAND = Symbol.for("rowcast.error");

/**
 * Every error that rowcast raises. `code` is stable across releases; the message is not.
 *
 * @example
 * try {
 *   Dataset.from([{ qty: -1 }]).explodeQuantity("qty").toArray();
 * } catch (error) {
 *   if (error instanceof RowcastError) console.log(error.code, error.column);
 * }
 */
export class RowcastError extends Error {
  override readonly name: string = "RowcastError";
  readonly code: ErrorCode;
  declare readonly column?: string;
  declare readonly value?: unknown;
  declare readonly file?: string;
  declare readonly line?: number;

  constructor(code: ErrorCode, message: string, { cause, ...place }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, place);
    Object.defineProperty(this, BRAND, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary meaning of instanceof
    if (this !== RowcastError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === "object" && value !== null && BRAND in value;
  }
}
