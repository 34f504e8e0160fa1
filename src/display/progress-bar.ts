import type { Progress } from "../../types/options.js";

const QUIET_MILLIS = 1500;
const FRAME_MILLIS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

export interface ProgressBar {
  report(progress: Progress): void;
  close(): void;
}

/** Only one bar is drawn at a time. */
let drawing: object | undefined;

/** A bar on standard error, if that is a terminal. It appears only when the work has taken a while, and leaves no trace. */
export function progressBar(): ProgressBar | undefined {
  const { stderr, env } = globalThis.process ?? {};
  if (!stderr?.isTTY || env?.TERM === "dumb") return undefined;
  const start = Date.now();
  let next = start + QUIET_MILLIS;
  const bar: ProgressBar = {
    report({ rows, fraction }) {
      const now = Date.now();
      if (now < next || (drawing ?? bar) !== bar) return;
      [next, drawing] = [now + FRAME_MILLIS, bar];
      const filled = "#".repeat(Math.round((fraction ?? 0) * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
      const share = fraction === undefined ? "" : `[${filled}] ${Math.floor(fraction * 100)}%  `;
      const line = `${share}${rows.toLocaleString("en-US")} rows  ${Math.round((now - start) / 1000)} s`;
      stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    },
    close() {
      if (drawing !== bar) return;
      drawing = undefined;
      stderr.write(CLEAR_LINE);
    },
  };
  return bar;
}
