import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import type { Figure, Ratio } from "./race.js";

const PAGE = "docs/performance.md";
const CHART = "docs/performance.svg";

const isRatio = (figure: Figure): figure is Ratio => "against" in figure;
const ratioOf = ({ ours, theirs }: Ratio): number => ours / theirs;
const millis = (time: number): string => `${Math.round(time).toLocaleString("en-US")} ms`;
const megabytes = (bytes?: number): string => (bytes === undefined ? "" : `, ${(bytes / 1e6).toFixed(1)} MB`);

export function tables(figures: readonly Figure[]): string {
  const ratios = figures.filter(isRatio).map((figure, i, all) => {
    const ratio = ratioOf(figure).toFixed(2);
    const cells = [
      all[i - 1]?.work === figure.work ? "" : figure.work,
      figure.against,
      millis(figure.ours) + megabytes(figure.bytes?.ours),
      millis(figure.theirs) + megabytes(figure.bytes?.theirs),
      Number(ratio) > figure.target ? `**${ratio}**` : ratio,
      figure.target,
    ];
    return `| ${cells.join(" | ")} |\n`;
  });
  const facts = figures.flatMap((figure) => (isRatio(figure) ? [] : [`| ${figure.work} | ${figure.result} |\n`]));
  const times = `| Work | Against | Ours | Theirs | Ratio | Aim |\n| --- | --- | ---: | ---: | ---: | ---: |\n${ratios.join("")}`;
  return facts.length === 0 ? times : `${times}\n| Scale | Result |\n| --- | --- |\n${facts.join("")}`;
}

/** Puts the figures between the page's markers, and draws its chart. */
export function publish(figures: readonly Figure[]): void {
  const machine = `Measured on ${cpus().length} cores (${cpus()[0].model}) with ${Math.round(totalmem() / 2 ** 30)} GiB, under ${process.platform} and Node ${process.versions.node}.`;
  const page = readFileSync(PAGE, "utf8");
  writeFileSync(
    PAGE,
    page.replace(
      /(<!-- figures -->\n)[\s\S]*(<!-- \/figures -->)/,
      (_, start, end) => `${start}${machine}\n\n${tables(figures)}${end}`,
    ),
  );
  writeFileSync(CHART, chart(figures.filter(isRatio)));
}

function chart(ratios: readonly Ratio[]): string {
  const [left, unit, top] = [290, 220, 34];
  const text = (x: number, y: number, words: string, style = ""): string =>
    `<text x="${x}" y="${y}" ${style}>${words.replaceAll("`", "")}</text>`;
  const x = (ratio: number): number => left + Math.round(Math.min(ratio, 2) * unit);
  let y = top;
  const marks = ratios.flatMap((figure, i) => {
    const starts = ratios[i - 1]?.work !== figure.work;
    y += starts ? 40 : 18;
    const ratio = ratioOf(figure);
    return [
      ...(starts ? [text(10, y - 18, figure.work, 'font-weight="bold"')] : []),
      text(left - 8, y, figure.against, 'text-anchor="end"'),
      `<rect x="${left}" y="${y - 11}" width="${x(ratio) - left}" height="13" fill="${ratio <= 1 ? "#2a7ab0" : "#d9822b"}"/>`,
      text(x(ratio) + 5, y, ratio.toFixed(2)),
    ];
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="780" height="${y + 16}" font-family="sans-serif" font-size="12" fill="#222">
<title>rowcast's time divided by each peer's</title>
<rect width="100%" height="100%" fill="#fff"/>
${text(10, 20, "rowcast's time divided by the peer's; shorter is better, and bars stop at 2", 'font-size="14"')}
${text(x(1), top + 4, "equal", 'text-anchor="middle" fill="#777"')}
<line x1="${x(1)}" x2="${x(1)}" y1="${top + 8}" y2="${y + 6}" stroke="#bbb"/>
${marks.join("\n")}
</svg>
`;
}
