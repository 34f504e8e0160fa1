import { RowcastError } from "./error.js";

/** Awaits the import of an optional dependency; if it is absent, the error gives its install command. */
export async function optional<Module>(loading: Promise<Module>, packages: string, purpose: string): Promise<Module> {
  try {
    return await loading;
  } catch (cause) {
    if (!String((cause as { code?: unknown }).code).endsWith("MODULE_NOT_FOUND")) throw cause;
    throw new RowcastError(
      "MISSING_DEPENDENCY",
      `${purpose} needs a package that is not installed. Run: npm install ${packages}`,
      { cause },
    );
  }
}
