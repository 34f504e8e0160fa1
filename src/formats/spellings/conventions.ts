import type { CsvReadOptions } from "../../../types/options.js";

/** The questions that one value cannot answer, but others in its file may. */
const TOPICS = {
  mark: ["point", "comma"],
  order: ["dayFirst", "monthFirst"],
  form: ["serial", "calendar"],
} as const;

type Topic = keyof typeof TOPICS;
type Answer<T extends Topic = Topic> = (typeof TOPICS)[T][number];

/** What the values of one column have shown of how it is written. */
export class Habits {
  readonly seen: Record<Answer, boolean> = {
    point: false,
    comma: false,
    dayFirst: false,
    monthFirst: false,
    serial: false,
    calendar: false,
  };
  /** The first currency that stood beside a number. */
  currency: string | undefined;
  /** Whether a value had more to it than plain digits, as `(1,234.50)` and `31 Jan 2024` have. */
  dressed = false;
  private readonly verdicts = new Map<Topic, Answer | "mixed" | "unknown">();

  constructor(readonly file: Conventions) {}

  /** The column's answer, or else the file's. "mixed" also stands in while a survey is wanted or under way. */
  ask<T extends Topic>(topic: T): Answer<T> | "mixed" | "unknown" {
    const { file } = this;
    if (file.stage === "alone") return "unknown";
    if (!this.verdicts.has(topic)) {
      const own = answerOf([this], topic);
      if (file.stage !== "surveyed" && (file.stage !== "sampled" || own === "unknown")) {
        file.questions.set(this, topic);
        return "mixed";
      }
      this.verdicts.set(topic, own === "unknown" ? answerOf(file.columns, topic) : own);
    }
    return this.verdicts.get(topic) as Answer<T>;
  }
}

/** How one file spells numbers and dates: the options, and the evidence of its own values. */
export class Conventions {
  readonly columns: Habits[] = [];
  /** The columns that wait for a survey. */
  readonly questions = new Map<Habits, Topic>();

  constructor(
    readonly options: CsvReadOptions,
    /** How much of the file has been looked at. A value that stands "alone" has no file to ask. */
    public stage: "alone" | "unread" | "sampled" | "surveyed",
  ) {}

  column(): Habits {
    const habits = new Habits(this);
    this.columns.push(habits);
    return habits;
  }

  get answerable(): boolean {
    return [...this.questions].every(([habits, topic]) => answerOf([habits], topic) !== "unknown");
  }
}

function answerOf(columns: readonly Habits[], topic: Topic): Answer | "mixed" | "unknown" {
  const shown = TOPICS[topic].filter((answer) => columns.some(({ seen }) => seen[answer]));
  return shown.length > 1 ? "mixed" : (shown[0] ?? "unknown");
}
