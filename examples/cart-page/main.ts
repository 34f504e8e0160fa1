// A cart that lists one ticket per unit. In this folder:
// npx esbuild main.ts --bundle --format=esm --outdir=. --servedir=. --serve=127.0.0.1:8000
import { Dataset, RowcastError } from "rowcast";

const form = document.querySelector("form") as HTMLFormElement;
const list = document.querySelector("ul") as HTMLUListElement;
const warning = document.querySelector("p") as HTMLParagraphElement;

function render(): void {
  const cart = Array.from(form.querySelectorAll("input"), ({ name, value }) => ({ sku: name, qty: Number(value) }));
  try {
    const labels = Dataset.from(cart)
      .explodeQuantity("qty", { index: "unit" })
      .selectExpr("concat(initcap(sku), ' ticket ', CAST(unit + 1 AS STRING)) AS label")
      .toArray();
    list.replaceChildren(
      ...labels.map(({ label }) => Object.assign(document.createElement("li"), { textContent: label })),
    );
    warning.textContent = "";
  } catch (error) {
    if (!(error instanceof RowcastError)) throw error;
    warning.textContent = error.message;
  }
}

form.addEventListener("input", render);
render();
