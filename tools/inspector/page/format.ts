// Formats numbers, durations and values for the inspector's page.

const whole = new Intl.NumberFormat('en');
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

export const count = (value: number): string => whole.format(value);
export const compact = (value: number): string => (value < 10_000 ? count(value) : short.format(value));
export const plural = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
export const percent = (share: number): string => `${Math.round(share * 100)}%`;

/** Browsers round their clocks to a tenth of a millisecond or more, so finer digits would be noise. */
export function duration(milliseconds: number): string {
  if (milliseconds < 0.05) return '<0.1 ms';
  if (milliseconds < 1000) return `${milliseconds.toFixed(milliseconds < 100 ? 1 : 0)} ms`;
  return `${(milliseconds / 1000).toFixed(1)} s`;
}

export const clipped = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length)}…` : text;

export const oneLine = (text: string): string => text.replace(/\s+/g, ' ');

const MAX_BYTES_SHOWN = 4096;

/** A value as the grid shows it. */
export function cellText(value: unknown): string {
  if (value === null) return 'NULL';
  if (!(value instanceof Uint8Array)) return typeof value === 'object' ? JSON.stringify(value) : String(value);
  const hex = Array.from(value.subarray(0, MAX_BYTES_SHOWN), (byte) => byte.toString(16).padStart(2, '0')).join('');
  return `X'${hex}${value.length > MAX_BYTES_SHOWN ? '…' : ''}'`;
}
