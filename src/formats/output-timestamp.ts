const ISO_8601 = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:\d\d)$/;

export const TIME_FIX = "Write seconds since 1970, or a time with its offset, such as 2024-01-31T12:00:00Z.";

/** An output timestamp in epoch milliseconds, or NaN if it is malformed. */
export function parseTime(text: string): number | undefined {
  if (/^\d+$/.test(text)) return Number(text) * 1000;
  // One other character is Maven's way to switch off an inherited time.
  if (text.length < 2) return undefined;
  const time = ISO_8601.test(text) ? Date.parse(text) : Number.NaN;
  return time - (time % 1000);
}
