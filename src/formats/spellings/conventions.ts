import type { CsvReadOptions } from "../../../types/options.js";

/** The kinds of ambiguity in a value, each with its two readings. Other values of the file may decide between them. */
const AMBIGUITIES = {
  mark: ["point", "comma"],
  order: ["dayFirst", "monthFirst"],
  form: ["serial", "calendar"],
} as const;

type Ambiguity = keyof typeof AMBIGUITIES;
export type Evidence<A extends Ambiguity = Ambiguity> = (typeof AMBIGUITIES)[A][number];
type Resolution<A extends Ambiguity = Ambiguity> = Evidence<A> | "mixed" | "unknown";

/** The number and date format of one column, as inferred from its values so far. */
export class ColumnFormat {
  readonly seen: Record<Evidence, boolean> = {
    point: false,
    comma: false,
    dayFirst: false,
    monthFirst: false,
    serial: false,
    calendar: false,
  };
  /** The first currency that stood beside a number. */
  currency: string | undefined;
  /** Whether a value had formatting beyond plain digits, as `(1,234.50)` and `31 Jan 2024` have. */
  formatted = false;
  private readonly resolved = new Map<Ambiguity, Resolution>();

  constructor(readonly file: Conventions) {}

  /**
   * The reading that the column's values support, or else the file's. Before the file is sampled, it returns "mixed"
   * and requests a sample.
   */
  resolve<A extends Ambiguity>(ambiguity: A): Resolution<A> {
    const { file } = this;
    if (file.stage === "alone") return "unknown";
    if (!this.resolved.has(ambiguity)) {
      const own = resolution([this], ambiguity);
      if (file.stage !== "scanned" && (file.stage !== "sampled" || own === "unknown")) {
        file.pending.set(this, ambiguity);
        return "mixed";
      }
      this.resolved.set(ambiguity, own === "unknown" ? resolution(file.columns, ambiguity) : own);
    }
    return this.resolved.get(ambiguity) as Resolution<A>;
  }
}

/** How one file spells numbers and dates: the options, and the evidence of its own values. */
export class Conventions {
  readonly columns: ColumnFormat[] = [];
  /** The columns that need more of the file to be sampled. */
  readonly pending = new Map<ColumnFormat, Ambiguity>();

  constructor(
    readonly options: CsvReadOptions,
    /** How much of the file has been sampled. A value that stands "alone", such as a message, has no file. */
    public stage: "alone" | "unread" | "sampled" | "scanned",
  ) {}

  column(): ColumnFormat {
    const format = new ColumnFormat(this);
    this.columns.push(format);
    return format;
  }

  /** Whether every pending column has evidence of its own by now. */
  get resolvable(): boolean {
    return [...this.pending].every(([format, ambiguity]) => resolution([format], ambiguity) !== "unknown");
  }
}

/** The reading that all the columns together support. */
export function resolution<A extends Ambiguity>(columns: readonly ColumnFormat[], ambiguity: A): Resolution<A> {
  const choices: readonly Evidence<A>[] = AMBIGUITIES[ambiguity];
  const shown = choices.filter((choice) => columns.some(({ seen }) => seen[choice]));
  return shown.length > 1 ? "mixed" : (shown[0] ?? "unknown");
}
