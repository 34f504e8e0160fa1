const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";
/** What Spark escapes in a folder's name on any system. It covers every separator, so a value stays inside its folder. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are among the characters to escape
const UNSAFE = /[\0-\x1f\x7f"#%'*/:=?\\{[\]^<>|]|[ .]$/g;
/**
 * Spark has no folder name for the empty string, and files it under null. A marker in the part's name distinguishes the
 * two.
 */
const EMPTY_MARK = /\.empty(\d+)(?=\.)/g;

export type Partitions = Record<string, string | null>;

const percent = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
const escaped = (text: string): string => text.replace(UNSAFE, percent);

/** Spark escapes only ASCII. Arrow and pandas escape the UTF-8 of every other character too. */
function unescaped(text: string): string {
  return text.replace(/%[0-7][\da-f]|(?:%[89a-f][\da-f])+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** The name of a part inside its dataset's folder, as `day=2024-01-01/part-0.parquet`. */
export function partName(
  partitions: readonly (readonly [string, string | null])[],
  stem: string,
  extension: string,
): string {
  const folders = partitions.map(([column, value]) => {
    const text = value === NULL_PARTITION ? percent("_") + value.slice(1) : escaped(value || NULL_PARTITION);
    return `${escaped(column).replace(/^\./, percent)}=${text}/`;
  });
  const marks = partitions.map(([, value], level) => (value === "" ? `.empty${level}` : ""));
  return folders.join("") + stem + marks.join("") + extension;
}

/** The values that the folders in a part's name give. `above` is the number of partition folders above that name. */
export function partitionsOf(name: string, above = 0): Partitions {
  const parts = name.split("/");
  const empty = Array.from(parts.pop()?.matchAll(EMPTY_MARK) ?? [], ([, level]) => Number(level) - above);
  const entries = parts.filter(isPartitionFolder).map((part, level) => {
    const at = part.indexOf("=");
    const value = part.slice(at + 1);
    return [
      unescaped(part.slice(0, at)),
      value !== NULL_PARTITION ? unescaped(value) : empty.includes(level) ? "" : null,
    ];
  });
  return Object.fromEntries(entries);
}

/** The values that a file's folders give, in order of precedence: those inside the path that was read, then those in it. */
export function folderValuesOf(file: { path: string; partitions: Partitions }): [string, string | null][] {
  const parts = file.path.split(/[\\/]/);
  // Empty-string markers count levels from the dataset's folder, where the last run of partition folders starts.
  const root = parts.slice(0, -1).findLastIndex((part) => !isPartitionFolder(part));
  const outer = parts.slice(0, root + 1).filter(isPartitionFolder).length;
  return [...Object.entries(file.partitions), ...Object.entries(partitionsOf(parts.join("/"), -outer)).reverse()];
}

/** The partition columns in a part's name, outermost first. */
export function partitionColumnsOf(name: string): string[] {
  return name
    .split("/")
    .slice(0, -1)
    .filter(isPartitionFolder)
    .map((part) => unescaped(part.slice(0, part.indexOf("="))));
}

export function isPartitionFolder(name: string): boolean {
  return name.indexOf("=") > 0;
}
