// Turns samples into a figure, and combines figures into means, sums and ratios while carrying their spread along.
import type { Figure } from './results.js';

/** Takes the median and half the interquartile range, which a burst of other work moves less than it moves a mean. */
export function summarize(samples: number[]): Figure {
  const sorted = samples.toSorted((a, b) => a - b);
  const value = quantile(sorted, 0.5);
  const spread = sorted.length > 1 && value > 0 ? (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / 2 / value : null;
  return { value, spread, samples: sorted.length };
}

export function geometricMean(figures: Figure[]): Figure {
  const value = Math.exp(figures.reduce((sum, figure) => sum + Math.log(figure.value), 0) / figures.length);
  const spread = combinedSpread(figures);
  return { value, spread: spread === null ? null : spread / figures.length };
}

/** The absolute errors of the terms add in quadrature. */
export function sum(figures: Figure[]): Figure {
  const value = figures.reduce((total, figure) => total + figure.value, 0);
  if (figures.some(({ spread }) => spread === null)) return { value, spread: null };
  return { value, spread: Math.hypot(...figures.map((figure) => figure.value * figure.spread!)) / value };
}

export const divide = (a: Figure, b: Figure): Figure => ({ value: a.value / b.value, spread: combinedSpread([a, b]) });

/** Returns the spread of a product or quotient: independent relative errors add in quadrature. */
function combinedSpread(figures: Figure[]): number | null {
  const spreads = figures.map((figure) => figure.spread);
  return spreads.every((spread) => spread !== null) ? Math.hypot(...spreads) : null;
}

function quantile(sorted: number[], fraction: number): number {
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}
