import { RowcastError } from "../../errors/error.js";

interface Installed {
  load(name: string): Promise<unknown>;
}

/** A bundler cannot follow this import, so the engines and their native code stay out of the bundle. */
function importAtRunTime(specifier: string): Promise<Installed> {
  return import(/* webpackIgnore: true */ /* turbopackIgnore: true */ /* @vite-ignore */ specifier);
}

/** Loads a module from the copy of rowcast that is installed beside the bundle. */
export async function load(name: string): Promise<unknown> {
  const installed = await importAtRunTime("rowcast/internal").catch((cause: unknown) => {
    throw new RowcastError(
      "MISSING_DEPENDENCY",
      'A bundle holds no engine for files and streams, and no rowcast is installed beside this one. Mark "rowcast" as external in your bundler (in Next.js, serverExternalPackages), and deploy it in node_modules.',
      { cause },
    );
  });
  return installed.load(name);
}
