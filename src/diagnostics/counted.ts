/** "1 file", "2 files", "3 classes", "4 libraries". */
export function counted(count: number, noun: string): string {
  if (count === 1) return `1 ${noun}`;
  return `${count} ${noun.endsWith("s") ? `${noun}e` : noun.replace(/(?<![aeou])y$/, "ie")}s`;
}

/** "a, b (and 3 more)". */
export function abridged(items: readonly string[], shown: number): string {
  return items.slice(0, shown).join(", ") + (items.length > shown ? ` (and ${items.length - shown} more)` : "");
}
