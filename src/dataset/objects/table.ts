import type { Draft } from "../planning/draft.js";

/** Objects as the table that `from` would make of them, on the same engine. */
export function tabled(draft: Draft): Draft {
  if (draft.padded) return tabled(draft.padded);
  if (!draft.objects) return draft;
  const { backend } = draft;
  const needs = { kind: "move" } as const;
  return {
    backend,
    inputs: [draft],
    immediate: false,
    chunked: true,
    async: draft.async,
    needs,
    build: ([plan]) => plan,
  };
}
