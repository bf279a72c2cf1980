// Zip times have no zone. They are written and read as UTC, so that the machine's zone changes no byte.

const EARLIEST = Date.UTC(1980, 1, 1);
const LATEST = Date.UTC(2107, 11, 31, 23, 59, 58);

let latest = { tick: Number.NaN, dosTime: 0 };

/** Rounds down to two seconds, and into the years that the format holds. Later times give larger numbers. */
export function toDosTime(epochMilliseconds: number): number {
  const tick = Math.floor(Math.min(Math.max(epochMilliseconds, EARLIEST), LATEST) / 2000);
  if (tick !== latest.tick) {
    const date = new Date(tick * 2000);
    const day = ((date.getUTCFullYear() - 1980) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
    const time = (date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1);
    latest = { tick, dosTime: day * 0x10000 + time };
  }
  return latest.dosTime;
}

export function fromDosTime(dosTime: number): number {
  const field = (shift: number, bits: number): number => (dosTime >>> shift) & ((1 << bits) - 1);
  return Date.UTC(1980 + field(25, 7), field(21, 4) - 1, field(16, 5), field(11, 5), field(5, 6), field(0, 5) * 2);
}
