// A page that turns a CSV file's quantities into rows. Build it, then open index.html; it needs no server:
// npx esbuild examples/cart-page/main.ts --bundle --minify --outdir=examples/cart-page
import { RowcastError, toCsv } from "rowcast";
import { asText, type Choices, type Rows, totals, toUnits } from "./units.js";

const SHOWN_ROWS = 100;
/** The download is built in the page's memory. */
const MOST_UNITS = 2_000_000;

const element = <Type = HTMLElement>(id: string): Type => document.getElementById(id) as Type;
const picker = element<HTMLInputElement>("file");
const quantity = element<HTMLSelectElement>("quantity");
const amount = element<HTMLSelectElement>("amount");
const places = element<HTMLInputElement>("places");
const download = element<HTMLButtonElement>("download");

let file: { name: string; csv: Uint8Array; columns: string[] };
let result: Rows;

const counted = (n: number, noun: string): string => `${n.toLocaleString("en-US")} ${noun}${n === 1 ? "" : "s"}`;

/** Cells are set with `textContent`, so nothing in a file becomes markup. */
function showTable(id: string, summary: string, columns: readonly string[], rows: readonly unknown[][]): void {
  const line = (tag: string, cells: readonly unknown[]): HTMLElement => {
    const row = document.createElement("tr");
    for (const cell of cells) row.appendChild(document.createElement(tag)).textContent = String(cell ?? "");
    return row;
  };
  const [caption, table] = Array.from(element(id).querySelectorAll("p, table"));
  caption.textContent = summary;
  table.replaceChildren(line("th", columns), ...rows.map((cells) => line("td", cells)));
}

function showRows(id: string, rows: Rows, choices: Choices): void {
  const total = totals(rows, choices);
  const parts = [counted(total.rows, "row"), counted(total.quantity, "unit")];
  if (choices.amount !== undefined) parts.push(`${total.amount} in all`);
  if (total.rows > SHOWN_ROWS) parts.push(`the first ${SHOWN_ROWS} rows shown`);
  const cells = Array.from(rows.limit(SHOWN_ROWS), (row) => file.columns.map((name) => row[name]));
  showTable(id, parts.join(" · "), file.columns, cells);
}

function render(): string | undefined {
  const choices = {
    quantity: quantity.value,
    amount: file.columns[amount.selectedIndex - 1],
    places: places.valueAsNumber,
  };
  if (!places.checkValidity()) return "Give 0 to 8 decimal places.";
  if (choices.amount === choices.quantity) return "Choose different columns for the quantity and the amount.";
  const { before, after, bad } = toUnits(file.csv, file.columns, choices);
  const units = totals(before, choices).quantity;
  if (units > MOST_UNITS)
    return `That makes ${counted(units, "row")}, and this page stops at ${counted(MOST_UNITS, "row")}.`;
  showRows("before", before, choices);
  showRows("after", after, choices);
  const problems = bad.slice(0, SHOWN_ROWS).map(({ line, problem }) => [line, problem]);
  showTable(
    "bad",
    `${counted(bad.length, "row")} left out of both totals and of the download`,
    ["Line", "Problem"],
    problems,
  );
  element("bad").hidden = bad.length === 0;
  result = after;
}

async function load(chosen: File): Promise<string | undefined> {
  element("choices").hidden = true;
  const csv = new Uint8Array(await chosen.arrayBuffer());
  const columns: string[] = await asText(csv).columns();
  if (columns.length === 0) return `${chosen.name} has no columns.`;
  file = { name: chosen.name, csv, columns };
  const options = () => columns.map((name) => new Option(name, name));
  quantity.replaceChildren(...options());
  amount.replaceChildren(new Option("(none)"), ...options());
  quantity.selectedIndex = Math.max(
    0,
    columns.findIndex((name) => /qty|quant|units/i.test(name)),
  );
  amount.selectedIndex = 1 + columns.findIndex((name) => /total|amount/i.test(name));
  element("choices").hidden = false;
  return render();
}

async function save(): Promise<undefined> {
  const href = URL.createObjectURL(new Blob([await toCsv(result, { forSpreadsheet: true })], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: file.name.replace(/(\.\w+)?$/, "-units.csv") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Runs some work, and shows its result or the problem that it met. */
async function attempt(work: () => string | undefined | Promise<string | undefined>): Promise<void> {
  let problem: string | undefined;
  try {
    problem = await work();
  } catch (error) {
    problem = error instanceof RowcastError ? error.message : String(error);
  }
  element("error").textContent = problem ?? "";
  element("result").hidden = download.disabled = problem !== undefined;
}

function open(): void {
  const chosen = picker.files?.[0];
  if (chosen) void attempt(() => load(chosen));
}

picker.addEventListener("change", open);
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  if (!event.dataTransfer?.files.length) return;
  picker.files = event.dataTransfer.files;
  open();
});
element("choices").addEventListener("input", () => attempt(render));
element("choices").addEventListener("submit", (event) => event.preventDefault());
download.addEventListener("click", () => attempt(save));
